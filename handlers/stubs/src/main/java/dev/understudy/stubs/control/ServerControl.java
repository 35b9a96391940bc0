package dev.understudy.stubs.control;

import static java.util.stream.Collectors.toSet;

import dev.understudy.core.RunningServer;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.engine.Engine;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.library.Shadow;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.reading.UnreadTemplates;
import dev.understudy.stubs.verify.Polling;
import dev.understudy.stubs.verify.Testimony;
import dev.understudy.stubs.verify.Verdict;
import dev.understudy.stubs.verify.Verification;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A control inside a server, with what the admin API needs beyond a test. The meaning of a verdict
 * and of a reset is here; a subclass only says where stubs and calls are kept.
 */
public abstract class ServerControl implements Control {
  private static final Duration WAIT_FOR_EVENTS = Duration.ofSeconds(10);

  protected final Engine engine;
  protected final StubLibrary library;

  protected ServerControl(RunningServer server) {
    this.engine = server.engine();
    this.library = server.offers().get(StubLibrary.class);
  }

  @Override
  public final Schema schema() {
    return engine.routes().schema();
  }

  @Override
  public final List<String> addedStubs(String scope) {
    refresh();
    return library.list(scope).stream()
        .filter(stub -> stub.added() && stub.scope().equals(scope))
        .map(StubInfo::id)
        .toList();
  }

  @Override
  public final List<String> stubWarnings(String scope) {
    refresh();
    Problems found = new Problems();
    List<Stub> stubs = library.playable(scope);
    for (Stub stub : stubs) {
      StubInfo info = stub.info();
      if (stub.foreign() == null && info.json().contains("${")) {
        UnreadTemplates.check((Node.Mapping) Nodes.placedAt(info.position(), info.body()), found);
      }
    }
    List<Shadow> shadows = Shadow.among(stubs);
    // One that has had its turn was replaced on purpose.
    Set<String> unused =
        shadows.isEmpty()
            ? Set.of()
            : unusedStubs(scope).stream().map(StubInfo::id).collect(toSet());
    List<Problem> hidden =
        Shadow.warnings(
            shadows.stream()
                .filter(shadow -> unused.contains(shadow.hidden().info().id()))
                .toList());
    return Stream.concat(hidden.stream(), found.warnings().stream())
        .map(Problem::toString)
        .toList();
  }

  @Override
  public final Verdict verify(String scope, Node claim) {
    refresh();
    Verification verification = Verification.read(claim, schema());
    AtomicBoolean isEarly = new AtomicBoolean();
    Testimony.Witness witness =
        (asked, method) -> {
          isEarly.compareAndSet(false, scope.equals(asked) && engine.awaitsEvents(scope, method));
          return journal(asked, method);
        };
    Verdict verdict =
        Polling.poll(
            WAIT_FOR_EVENTS,
            () -> {
              isEarly.set(false);
              return verification.check(witness, () -> unusedStubs(scope), scope);
            },
            found -> found.settled() || !isEarly.get());
    return verdict.settled() || !isEarly.get()
        ? verdict
        : new Verdict(
            false,
            false,
            "cannot tell: events that were published have not come back from Kafka; is a handler slow, or the server down?",
            List.of());
  }

  @Override
  public final CallSnapshot.Listing calls(String scope, @Nullable String method) {
    Testimony excerpt = journal(scope, method);
    return new CallSnapshot.Listing(
        excerpt.calls().stream().filter(RecordedCall::hasArrived).map(CallSnapshot::of).toList(),
        excerpt.dropped(),
        excerpt.lost());
  }

  @Override
  public final List<Held> streams(@Nullable String scope, @Nullable String method) {
    return heldStreams().stream()
        .filter(stream -> scope == null || stream.scope().equals(scope))
        .filter(stream -> method == null || stream.method().equals(method))
        .toList();
  }

  @Override
  public final void reset(@Nullable String scope, boolean keepStubs) {
    if (!keepStubs) {
      clearStubs(scope);
    }
    // Before the journal is emptied, so that the calls that this ends go with the rest.
    rewindStubs(scope);
    (scope == null ? engine.state().resetAll() : engine.state().reset(scope)).join();
    clearCalls(scope);
    String outage = outage();
    if (outage != null && Control.resetEndsOutage(scope, outage)) {
      endOutage();
    }
  }

  /** Brings this server's stubs and schemas up to date, for a caller that is about to read them. */
  public abstract void refresh();

  /**
   * Puts a document's only stub in the place of an added one. Gives its id, or null for no such.
   */
  public abstract @Nullable String replaceStub(String scope, String id, Node document);

  /** Removes added stubs. */
  public abstract void clearStubs(@Nullable String scope);

  /** Edits a copy of the added schemas, which are texts by file name, and loads the result. */
  public abstract void changeSchemas(Consumer<Map<String, String>> edit);

  /** As {@link Journal#readAll}. */
  public abstract Testimony journal(@Nullable String scope, @Nullable String method);

  /** As {@link Journal#find}. */
  public abstract @Nullable RecordedCall call(long id);

  /** The calls that have not ended, oldest first. */
  public abstract List<RecordedCall> openCalls();

  /** Empties the journal. */
  public abstract void clearCalls(@Nullable String scope);

  /** Tells a follower of calls as they end, from now until the result is run. */
  public abstract Runnable follow(Follower follower);

  /** The scope that began the outage; null if the server is up. */
  public abstract @Nullable String outage();

  /** The stubs added to this very scope that have answered no call. */
  public abstract List<StubInfo> unusedStubs(String scope);

  /** The held streams of every scope, oldest first. */
  protected abstract List<Held> heldStreams();

  /** As {@link StubLibrary#rewind}. */
  protected abstract void rewindStubs(@Nullable String scope);

  /** Hears of calls. It may be told on a transport thread, so it must be quick. */
  public interface Follower {
    /** A call has ended. */
    void ended(RecordedCall call);

    /** Calls of unknown scope and method ended, and cannot be shown. */
    void missed(long count);
  }
}
