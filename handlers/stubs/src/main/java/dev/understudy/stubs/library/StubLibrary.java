package dev.understudy.stubs.library;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.playing.AddedLayers;
import dev.understudy.stubs.playing.HeldStream;
import dev.understudy.stubs.playing.Playbacks;
import dev.understudy.stubs.playing.StubSet;
import dev.understudy.stubs.reading.DataFiles;
import dev.understudy.stubs.reading.Dialect;
import dev.understudy.stubs.reading.Origin;
import dev.understudy.stubs.reading.ReplyFiller;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.stubs.reading.StubIds;
import dev.understudy.stubs.reading.StubReader;
import dev.understudy.stubs.reading.StubSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the stubs of one server. It outlives reloads, which is how stubs added at run time stay.
 *
 * <p>To start or reload: {@link #load} the files, build routes with the result as their first
 * responder, and once nothing has failed, {@link #activate} it. Safe from any thread. Each change
 * is in force when its method returns, and is made whole or not at all.
 */
public final class StubLibrary {
  private final @Nullable Long seed;
  private final Playbacks playbacks = new Playbacks();
  private final AddedStubs added = new AddedStubs();
  private final List<Dialect> dialects = new CopyOnWriteArrayList<>();
  private final AtomicLong version = new AtomicLong();
  private @Nullable StubSet active;
  private volatile @Nullable ReplyFiller filler;

  /** A library in which {@code chance}, delays and random values differ from run to run. */
  public StubLibrary() {
    this.seed = null;
  }

  /** A library in which {@code chance}, delays and random values are the same in every run. */
  public StubLibrary(long seed) {
    this.seed = seed;
  }

  /** Lets the stubs read from now on say {@code fake: true}, which is otherwise an error. */
  public void fillWith(ReplyFiller filler) {
    this.filler = filler;
  }

  /** Lets the stubs read from now on be in another tool's format. */
  public void learn(Dialect dialect) {
    dialects.add(dialect);
  }

  /** Reports what can be found wrong in files without a schema. */
  public void checkSyntax(List<StubFile> files, Problems problems) {
    new ForeignFiles(files, dialects).ours.forEach(file -> file.checkSyntax(problems));
  }

  private StubReader reader(Schema schema, Problems problems) {
    return new StubReader(schema, seed, filler, dialects, problems);
  }

  /**
   * Reads files against a schema, and changes nothing yet. If any problem was reported, the result
   * is not to be used.
   *
   * @param files in the order that their stubs are to be tried
   */
  public StubSet load(Schema schema, List<StubFile> files, DataFiles data, Problems problems) {
    StubReader reader = reader(schema, problems);
    Map<String, Position> ids = new HashMap<>();
    List<Stub> stubs = new ArrayList<>();
    ForeignFiles sorted = new ForeignFiles(files, dialects);
    for (StubFile file : sorted.ours) {
      Origin origin = data.originOf(file);
      for (StubSource source : file.stubs(schema, problems)) {
        String id =
            StubIds.claim(
                source,
                ids,
                ids::get,
                () -> StubIds.ofPlace(source.body().position(), ids),
                problems);
        Stub stub = reader.read(source, id, new StubStatus(Call.SHARED_SCOPE), null, origin);
        if (stub != null) {
          stubs.add(stub);
        }
      }
    }
    stubs = Precedence.of(stubs, sorted.ours);
    if (!problems.hasErrors()) {
      Shadow.warnings(Shadow.among(stubs))
          .forEach(warning -> problems.warn(warning.position(), warning.message()));
    }
    stubs.addAll(sorted.read(schema, own -> reader(schema, own), data, ids, problems));
    return new StubSet(schema, stubs, ids, playbacks);
  }

  /** The same, for stubs that may name no other files. */
  public StubSet load(Schema schema, List<StubFile> files, Problems problems) {
    return load(schema, files, new DataFiles(List.of(), file -> {}), problems);
  }

  /**
   * Makes a set the one that added stubs go to, and carries those added so far over to its schema.
   * One that does not fit it is set aside, with a note, until a later schema fits it again.
   */
  public synchronized void activate(StubSet set, Problems notes) {
    if (active != null && active.schema.equals(set.schema)) {
      set.added = active.added;
    } else {
      for (String scope : added.scopes()) {
        added.in(scope).forEach(entry -> carryOver(entry, set.schema, notes));
        set.added.replace(scope, added.playable(scope));
      }
      if (active != null) {
        active.added.retire(new Successor());
      }
    }
    active = set;
    set.heed(() -> added.playable(Call.SHARED_SCOPE));
  }

  /**
   * Adds the stubs of some documents as one batch, in front of all the scope's others.
   *
   * @param scope a scope's name, or {@link Call#SHARED_SCOPE} for stubs that every call sees
   * @return the new stubs, top to bottom
   * @throws InvalidInputException with every problem; then none was added
   */
  public synchronized List<StubInfo> add(String scope, List<Node> documents) {
    List<AddedStubs.Entry> batch = read(scope, documents, null);
    added.add(scope, batch);
    prepend(scope, batch);
    return batch.stream().map(entry -> entry.info).toList();
  }

  /**
   * Puts a document's only stub in the place of an added one, whose id it takes unless it has its
   * own. Its {@code times} are counted afresh.
   *
   * @return the new stub, or null if the scope has no such added stub
   * @throws InvalidInputException with every problem; then the old stub stays
   */
  public synchronized @Nullable StubInfo replace(String scope, String id, Node document) {
    if (added.find(scope, id) == null) {
      return null;
    }
    AddedStubs.Entry fresh = read(scope, List.of(document), id).get(0);
    added.replace(scope, id, fresh);
    reindex(scope);
    return fresh.info;
  }

  /**
   * Checks stubs as {@link #add} would, or with {@code replaced} as {@link #replace} would, and
   * gives them ids. Nothing changes until they are {@linkplain #restore restored}.
   */
  public synchronized List<SavedStub> prepare(
      String scope, List<Node> documents, @Nullable String replaced) {
    List<AddedStubs.Entry> batch = read(scope, documents, replaced);
    AddedStubs.Entry old = replaced == null ? null : added.find(scope, replaced);
    added.checkRoom(scope, batch, old == null ? 0 : old.bytes());
    return batch.stream().map(AddedStubs.Entry::save).toList();
  }

  /**
   * Makes these the scope's only added stubs, in the order that they are to be tried. Those that it
   * has already are not read again. One that does not fit the schema is set aside, with a note.
   */
  public synchronized void restore(String scope, List<SavedStub> stubs, Problems notes) {
    List<AddedStubs.Entry> before = added.in(scope);
    List<AddedStubs.Entry> after = new ArrayList<>();
    for (SavedStub saved : stubs) {
      AddedStubs.Entry entry = added.find(scope, saved.id());
      if (entry == null || !entry.counter.equals(saved.key())) {
        entry = AddedStubs.Entry.of(scope, saved);
        carryOver(entry, active().schema, notes);
      }
      after.add(entry);
    }
    added.set(scope, after);
    int fresh = after.size() - before.size();
    if (fresh >= 0 && after.subList(fresh, after.size()).equals(before)) {
      // The usual change, for which the older stubs need not be indexed again.
      prepend(scope, after.subList(0, fresh));
    } else {
      reindex(scope);
    }
  }

  /** The {@linkplain SavedStub#key keys} of the added stubs that have answered a call. */
  public synchronized Set<String> usedKeys() {
    return added.scopes().stream()
        .flatMap(scope -> added.in(scope).stream())
        .filter(entry -> entry.status.used)
        .map(entry -> entry.counter)
        .collect(toSet());
  }

  private List<AddedStubs.Entry> read(
      String scope, List<Node> documents, @Nullable String replaced) {
    StubSet set = active();
    Problems problems = new Problems();
    StubReader reader = reader(set.schema, problems);
    Map<String, Position> ids = new HashMap<>();
    Function<String, @Nullable Position> owner =
        id ->
            Stream.of(
                    ids.get(id),
                    set.fileIds.get(id),
                    id.equals(replaced) ? null : added.positionOf(scope, id))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    List<AddedStubs.Entry> batch = new ArrayList<>();
    for (Node document : documents) {
      for (StubSource source : StubSource.in(document, problems)) {
        String counter =
            "stub-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), 12);
        Stub stub =
            reader.read(
                source,
                StubIds.claim(
                    source,
                    ids,
                    owner,
                    () -> replaced == null || !batch.isEmpty() ? counter : replaced,
                    problems),
                new StubStatus(scope),
                counter,
                Origin.ADDED);
        if (stub != null) {
          batch.add(new AddedStubs.Entry(source, counter, stub.info(), stub));
        }
      }
    }
    problems.throwIfAny();
    if (replaced != null && batch.size() != 1) {
      throw new InvalidInputException(
          documents.get(0).position(),
          "this holds " + batch.size() + " stubs; replace one with one");
    }
    return batch;
  }

  /**
   * Reports the added stubs that fit the schema in force, and would not fit their method in this.
   */
  public synchronized void checkAddedAgainst(Schema schema, Problems problems) {
    if (active().schema.equals(schema)) {
      return;
    }
    for (String scope : added.scopes()) {
      for (AddedStubs.Entry entry : added.in(scope)) {
        Problems misfits = new Problems();
        if (entry.stub != null
            && (entry.stub.target().method() == null
                ? Schema.methodsOf(schema.servableServices()).stream()
                    .map(Schema::nameOf)
                    .anyMatch(entry.info::covers)
                : schema.findMethod(entry.info.method()) != null)
            && reread(entry, schema, misfits) == null) {
          Problem first = misfits.errors().get(0);
          problems.add(
              first.position(),
              "the added stub \"%s\" would no longer fit, so change or remove it first: %s"
                  .formatted(entry.info.id(), first.message()));
        }
      }
    }
  }

  /** Why a listed stub does not fit the schema, and so answers nothing; null if it does. */
  public synchronized @Nullable String whySetAside(StubInfo stub) {
    AddedStubs.Entry entry = stub.added() ? added.find(stub.scope(), stub.id()) : null;
    return entry == null || entry.misfit == null ? null : entry.misfit.message();
  }

  /**
   * Ends a scope's held streams and what its removed stubs still play, and forgets which of its
   * stubs were used. Null is every scope.
   */
  public void rewind(@Nullable String scope) {
    playbacks.reset(scope);
    synchronized (this) {
      for (String each : scope == null ? added.scopes() : List.of(scope)) {
        added.in(each).forEach(entry -> entry.status.used = false);
      }
      if (scope == null || scope.equals(Call.SHARED_SCOPE)) {
        active().inForce().forEach(stub -> stub.status().used = false);
      }
    }
  }

  /** Removes a stub that was added to a scope, and says whether there was one. */
  public synchronized boolean remove(String scope, String id) {
    boolean found = added.remove(scope, id);
    if (found) {
      reindex(scope);
    }
    return found;
  }

  /** Removes the stubs added to one scope. Those from files stay. */
  public synchronized void clear(String scope) {
    added.set(scope, List.of());
    reindex(scope);
  }

  /** Removes the stubs added to any scope. */
  public synchronized void clearAll() {
    added.scopes().forEach(this::clear);
  }

  /** The stubs that a call in this scope sees, in the order that they are tried. */
  public synchronized List<StubInfo> list(String scope) {
    return Stream.concat(
            seenIn(scope).map(entry -> entry.info), active().inForce().stream().map(Stub::info))
        .sorted(StubInfo.BY_PRIORITY)
        .toList();
  }

  /** The stubs added to every scope, then those from files. */
  public synchronized List<StubInfo> listAll() {
    Stream<StubInfo> scoped =
        added.scopes().stream()
            .filter(scope -> !scope.equals(Call.SHARED_SCOPE))
            .sorted()
            .flatMap(scope -> added.in(scope).stream())
            .map(entry -> entry.info);
    return Stream.concat(scoped, list(Call.SHARED_SCOPE).stream())
        .sorted(StubInfo.BY_PRIORITY)
        .toList();
  }

  /** A document that holds one listed stub alone. */
  public synchronized String toYaml(StubInfo stub) {
    AddedStubs.Entry entry = added.find(stub.scope(), stub.id());
    Node body = entry != null && entry.info.equals(stub) ? entry.source.body() : stub.body();
    return Documents.toYaml(Nodes.from(Map.of(stub.method(), body), stub.position()));
  }

  /**
   * The stubs added to this very scope that have answered no call, in the order that they are
   * tried.
   */
  public synchronized List<StubInfo> unused(String scope) {
    return added.in(scope).stream()
        .filter(entry -> !entry.status.used && (entry.stub == null || !entry.stub.isDeletion()))
        .map(entry -> entry.info)
        .toList();
  }

  /** How many stubs were added to this very scope. */
  public synchronized int countAdded(String scope) {
    return added.count(scope);
  }

  /** The stubs added to this very scope that fit the schema, newest first. */
  public synchronized List<Stub> playable(String scope) {
    return added.playable(scope);
  }

  /** The stubs of one dialect that are in force, in any scope. */
  public synchronized List<Stub> inDialect(String key) {
    return Stream.concat(
            active().inForce().stream(),
            added.scopes().stream()
                .sorted()
                .flatMap(scope -> Lists.reverse(added.playable(scope)).stream()))
        .filter(
            stub ->
                stub.foreign() != null
                    && stub.foreign().dialect().equals(key)
                    && !stub.isDeletion())
        .toList();
  }

  /** The open streams that stubs are holding, in any scope, oldest first. */
  public List<HeldStream> heldStreams() {
    return playbacks.held();
  }

  private Stream<AddedStubs.Entry> seenIn(String scope) {
    return Stream.of(scope, Call.SHARED_SCOPE).distinct().flatMap(name -> added.in(name).stream());
  }

  private StubSet active() {
    if (active == null) {
      throw new IllegalStateException("no stub set has been activated yet");
    }
    return active;
  }

  private void prepend(String scope, List<AddedStubs.Entry> batch) {
    List<Stub> stubs = AddedStubs.playable(batch);
    version.incrementAndGet();
    active().added.prepend(scope, stubs);
    active().noteAdded(stubs);
    if (stubs.stream().anyMatch(Stub::isDeletion)) {
      active().heed(() -> added.playable(Call.SHARED_SCOPE));
    }
  }

  private void reindex(String scope) {
    version.incrementAndGet();
    active().added.replace(scope, added.playable(scope));
    active().heed(() -> added.playable(Call.SHARED_SCOPE));
  }

  private void carryOver(AddedStubs.Entry entry, Schema schema, Problems notes) {
    Problems misfits = new Problems();
    entry.stub = reread(entry, schema, misfits);
    entry.misfit = entry.stub == null ? misfits.errors().get(0) : null;
    if (entry.misfit != null) {
      notes.note(
          entry.misfit.position(),
          "the added stub \"%s\" is set aside until it fits the schema again: %s"
              .formatted(entry.info.id(), entry.misfit.message()));
    }
  }

  private @Nullable Stub reread(AddedStubs.Entry entry, Schema schema, Problems misfits) {
    // By its full name, as a short one may have become ambiguous.
    Node.Scalar method =
        new Node.Scalar(entry.source.method().position(), entry.info.method(), Node.Kind.QUOTED);
    Stub stub =
        reader(schema, misfits)
            .read(
                new StubSource(method, entry.source.body()),
                entry.info.id(),
                entry.status,
                entry.counter,
                Origin.STORED);
    return misfits.hasErrors() ? null : stub;
  }

  private final class Successor implements AddedLayers.Successor {
    @Override
    public long version() {
      return version.get();
    }

    @Override
    public List<Stub> stubs(Schema schema, MethodDescriptor method, String scope) {
      List<AddedStubs.Entry> seen;
      synchronized (StubLibrary.this) {
        seen = seenIn(scope).toList();
      }
      return seen.stream()
          .filter(entry -> entry.info.covers(Schema.nameOf(method)))
          .map(entry -> reread(entry, schema, new Problems()))
          .filter(Objects::nonNull)
          .toList();
    }
  }
}
