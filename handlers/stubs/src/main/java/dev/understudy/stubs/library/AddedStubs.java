package dev.understudy.stubs.library;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.reading.StubReader;
import dev.understudy.stubs.reading.StubSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The stubs added at run time, as written, by scope and within limits. Not thread-safe. */
final class AddedStubs {
  private static final int MAX_SCOPES = 10_000;

  /** Estimates for a stub's source, matchers and index entries, and for the copies of its text. */
  private static final int BYTES_PER_STUB = 1000;

  private static final int BYTES_PER_NODE = 150;
  private static final int BYTES_PER_CHARACTER = 6;

  /** One stub, which has no playable form while it does not fit the schema. */
  static final class Entry {
    final StubSource source;
    final String counter;
    final StubInfo info;
    final StubStatus status;
    @Nullable Stub stub;

    /** Why it does not fit the schema, while it has no playable form. */
    @Nullable Problem misfit;

    Entry(StubSource source, String counter, StubInfo info, @Nullable Stub stub) {
      this.source = source;
      this.counter = counter;
      this.info = info;
      this.stub = stub;
      this.status = stub == null ? new StubStatus(info.scope()) : stub.status();
    }

    /** Not yet playable. */
    static Entry of(String scope, SavedStub saved) {
      Position at = saved.position();
      Node body = Nodes.placedAt(at, Documents.parseOne(new SourceText(at.file(), saved.yaml())));
      Node.Mapping keys = StubReader.withoutNotes(body);
      return new Entry(
          new StubSource(new Node.Scalar(at, saved.method(), Node.Kind.QUOTED), body),
          saved.key(),
          new StubInfo(
              saved.id(),
              saved.method(),
              at,
              scope,
              true,
              StubReader.priority(keys),
              Documents.toJson(keys)),
          null);
    }

    SavedStub save() {
      return new SavedStub(
          info.id(), counter, info.method(), info.position(), Documents.toYaml(source.body()));
    }

    long bytes() {
      return BYTES_PER_STUB
          + BYTES_PER_NODE * nodesIn(source.body())
          + (long) BYTES_PER_CHARACTER * info.json().length();
    }

    private static long nodesIn(Node node) {
      if (node instanceof Node.Mapping mapping) {
        return 1 + mapping.entries().stream().mapToLong(entry -> 1 + nodesIn(entry.value())).sum();
      }
      return node instanceof Node.Sequence list
          ? 1 + list.items().stream().mapToLong(Entry::nodesIn).sum()
          : 1;
    }
  }

  private final long maxBytes = Runtime.getRuntime().maxMemory() / 4;

  /** By scope, then by id, with the stub that is tried first at the end. */
  private final Map<String, Map<String, Entry>> scopes = new HashMap<>();

  private long bytes;

  List<String> scopes() {
    return List.copyOf(scopes.keySet());
  }

  /** A scope's stubs, in the order that they are tried. */
  List<Entry> in(String scope) {
    List<Entry> entries = new ArrayList<>(scopes.getOrDefault(scope, Map.of()).values());
    Collections.reverse(entries);
    return entries;
  }

  int count(String scope) {
    return scopes.getOrDefault(scope, Map.of()).size();
  }

  List<Stub> playable(String scope) {
    return playable(in(scope));
  }

  static List<Stub> playable(List<Entry> entries) {
    return entries.stream().map(entry -> entry.stub).filter(Objects::nonNull).toList();
  }

  @Nullable Entry find(String scope, String id) {
    return scopes.getOrDefault(scope, Map.of()).get(id);
  }

  @Nullable Position positionOf(String scope, String id) {
    Entry entry = find(scope, id);
    return entry == null ? null : entry.info.position();
  }

  void add(String scope, List<Entry> batch) {
    checkRoom(scope, batch, 0);
    putInFront(scope, batch);
  }

  void replace(String scope, String id, Entry fresh) {
    Entry old = Objects.requireNonNull(find(scope, id));
    checkRoom(scope, List.of(fresh), old.bytes());
    set(scope, in(scope).stream().map(entry -> entry.equals(old) ? fresh : entry).toList());
  }

  /** Makes these the scope's stubs, whatever the limits. */
  void set(String scope, List<Entry> entries) {
    Set<Entry> staying = new HashSet<>(entries);
    for (Entry entry : in(scope)) {
      entry.status.removed = !staying.contains(entry);
      bytes -= entry.bytes();
    }
    scopes.remove(scope);
    putInFront(scope, entries);
  }

  void checkRoom(String scope, List<Entry> batch, long freed) {
    if (batch.isEmpty()) {
      return;
    }
    Position position = batch.get(0).info.position();
    if (!scope.isEmpty() && scopes.size() >= MAX_SCOPES && !scopes.containsKey(scope)) {
      throw new InvalidInputException(
          position, MAX_SCOPES + " scopes already have stubs; reset those no longer in use");
    }
    if (bytes - freed + batch.stream().mapToLong(Entry::bytes).sum() > maxBytes) {
      throw new InvalidInputException(
          position,
          "added stubs would fill over a quarter of the heap; remove some, or raise -Xmx");
    }
  }

  private void putInFront(String scope, List<Entry> batch) {
    for (int i = batch.size() - 1; i >= 0; i--) {
      Entry entry = batch.get(i);
      bytes += entry.bytes();
      scopes.computeIfAbsent(scope, unused -> new LinkedHashMap<>()).put(entry.info.id(), entry);
    }
  }

  boolean remove(String scope, String id) {
    Map<String, Entry> entries = scopes.get(scope);
    Entry removed = entries == null ? null : entries.remove(id);
    if (removed == null) {
      return false;
    }
    removed.status.removed = true;
    bytes -= removed.bytes();
    scopes.remove(scope, Map.of());
    return true;
  }
}
