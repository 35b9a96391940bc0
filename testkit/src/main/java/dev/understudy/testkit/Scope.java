package dev.understudy.testkit;

import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.engine.Engine;
import dev.understudy.message.Messages;
import dev.understudy.stubs.control.CallSnapshot;
import dev.understudy.stubs.control.Control;
import dev.understudy.stubs.verify.Testimony;
import dev.understudy.stubs.verify.Verdict;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One view of a server: a scope's name, its channel, and what a test has begun in it. Safe from any
 * thread.
 */
final class Scope {
  final ServerLink server;
  final Control control;
  final String name;
  final LooseEnds looseEnds = new LooseEnds();

  /** The view that owns the link to the server, which may be this one. */
  private final Scope root;

  private final Set<Scope> children = ConcurrentHashMap.newKeySet();
  private final Channels channels;
  private final AtomicBoolean hasNewStubs = new AtomicBoolean();

  /** How many extensions are running tests on it. */
  final AtomicInteger tests = new AtomicInteger();

  /** Whether more tests may need it after those. */
  volatile boolean outlivesTest;

  /** In the root: the outages staged from here that have not ended. It is its own lock. */
  private final List<Outage> outages = new ArrayList<>();

  // Guarded by this.
  private final Set<Long> takenStreams = new HashSet<>();
  private boolean closed;

  private Scope(ServerLink server, String name, @Nullable Scope root) {
    this.server = server;
    this.control = server.control();
    this.name = name;
    this.root = root == null ? this : root;
    this.channels =
        new Channels(
            () -> server.openChannel(name.isEmpty() ? List.of() : List.of(interceptor(name))));
  }

  /** The shared scope of a server, which stops when this is closed. */
  static Scope embedded(Embedded server) {
    Scope shared = new Scope(server, Call.SHARED_SCOPE, null);
    server.onFailure(
        (call, failure) ->
            shared.children.stream()
                .filter(child -> child.name.equals(call.scope()))
                .findFirst()
                .orElse(shared)
                .looseEnds
                .thrown(call, failure));
    return shared;
  }

  static Scope remote(Remote server) {
    return new Scope(server, Call.SHARED_SCOPE, null);
  }

  /** Its name is random rather than counted, as several JVMs may share one server. */
  Scope openFresh() {
    Scope fresh =
        open("test-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
    if (server instanceof Remote) {
      // Replicas cannot know that the name is new, and would doubt it for one that died earlier.
      control.reset(fresh.name, true);
    }
    return fresh;
  }

  Scope open(String scopeName) {
    if (scopeName.isEmpty()
        || scopeName.length() > Engine.MAX_SCOPE_LENGTH
        || !scopeName.equals(scopeName.strip())
        || !scopeName.chars().allMatch(c -> c >= ' ' && c <= '~')) {
      throw new IllegalArgumentException(
          "\""
              + scopeName
              + "\" cannot name a scope; use 1 to "
              + Engine.MAX_SCOPE_LENGTH
              + " printable ASCII characters, with no space at either end");
    }

    synchronized (root) {
      root.checkOpen();
      Scope child = new Scope(server, scopeName, root);
      root.children.add(child);
      return child;
    }
  }

  synchronized boolean isClosed() {
    return closed;
  }

  void checkOpen() {
    if (isClosed()) {
      throw new IllegalStateException(
          isRoot() ? "the server is closed" : "the scope " + name + " is closed");
    }
  }

  synchronized ManagedChannel channel() {
    checkOpen();
    return channels.current();
  }

  static ClientInterceptor interceptor(String name) {
    Metadata metadata = new Metadata();
    if (!name.isEmpty()) {
      MetadataValues.add(metadata, Call.SCOPE_HEADER, name);
    }
    return MetadataUtils.newAttachHeadersInterceptor(metadata);
  }

  /** The oldest held stream of a method that has not been taken, or null. */
  synchronized @Nullable Long takeStream(String method) {
    checkOpen();
    for (Control.Held stream : control.streams(name, method)) {
      if (takenStreams.add(stream.id())) {
        return stream.id();
      }
    }
    return null;
  }

  List<ReceivedCall> calls(@Nullable String method) {
    CallSnapshot.Listing calls = control.calls(name, method);
    if (calls.dropped() > 0) {
      throw new AssertionError(
          "the list of calls would be incomplete: the journal dropped "
              + calls.dropped()
              + " to stay within its limits; raise them, or reset more often");
    }
    if (calls.lost()) {
      throw new AssertionError("the list of calls would be incomplete: " + Testimony.LOST);
    }
    return received(calls);
  }

  List<ReceivedCall> received(CallSnapshot.Listing calls) {
    Messages messages = new Messages(control.schema());
    return calls.kept().stream().map(call -> new ReceivedCall(call, messages)).toList();
  }

  /** Throws if a claim has failed, and logs the warnings of one that has passed. */
  void accept(Verdict verdict, Written at, String lead) {
    warnOfHiddenStubs();
    if (!verdict.passed()) {
      throw looseEnds.explain(new AssertionError(lead + verdict.message()));
    }
    verdict.warnings().forEach(warning -> TestLog.warn(at.position + ": " + warning));
  }

  Outage beginOutage() {
    checkOpen();
    Outage outage = new Outage(this);
    synchronized (root.outages) {
      control.beginOutage(name);
      root.outages.add(outage);
    }
    return outage;
  }

  void endOutages(Predicate<Outage> which) {
    synchronized (root.outages) {
      if (!root.outages.removeIf(which)) {
        return;
      }
      if (root.outages.isEmpty()) {
        control.endOutage();
        root.reconnect();
      } else {
        // The server knows of one outage, which a reset may just have ended.
        control.beginOutage(root.outages.get(0).scope.name);
      }
    }
  }

  void stubsAdded() {
    hasNewStubs.set(true);
  }

  /**
   * Logs the stubs that cannot work as written. It cannot be done as one is added, since the rest
   * of its chain may yet narrow it.
   */
  void warnOfHiddenStubs() {
    try {
      if (hasNewStubs.getAndSet(false)) {
        control.stubWarnings(name).forEach(TestLog::warn);
      }
    } catch (RuntimeException unreachable) {
      // A server that has gone is reported by whatever needs it. This is only advice.
    }
  }

  /** Removes the added stubs, but for some, and forgets all that has happened. */
  void reset(Set<String> stubsToKeep) {
    warnOfHiddenStubs();
    if (!stubsToKeep.isEmpty()) {
      control.addedStubs(name).stream()
          .filter(id -> !stubsToKeep.contains(id))
          .forEach(id -> control.removeStub(name, id));
    }
    resetKeeping(!stubsToKeep.isEmpty());
  }

  /** Forgets all that has happened, and keeps every added stub or none. */
  void resetKeeping(boolean keepStubs) {
    warnOfHiddenStubs();
    control.reset(name, keepStubs);
    synchronized (this) {
      takenStreams.clear();
    }
    endOutages(outage -> Control.resetEndsOutage(name, outage.scope.name));
    if (isRoot() && server instanceof Embedded embedded && embedded.resume()) {
      reconnect();
    }
  }

  /** This view, and those opened from it unless a test that is still running may be using them. */
  List<Scope> withIdleChildren() {
    return Stream.concat(Stream.of(this), tests.get() == 0 ? children.stream() : Stream.empty())
        .toList();
  }

  /** Throws what has gone wrong unseen since it was last asked. */
  void conclude() {
    AssertionError failure = looseEnds.conclude();
    if (failure != null) {
      throw failure;
    }
  }

  /**
   * What a user's {@code close} does. A view that later tests need is only down until they come.
   */
  void closeForUser() {
    if (tests.get() == 0 || !outlivesTest || isClosed()) {
      close();
      conclude();
    } else if (isRoot() && server instanceof Embedded embedded) {
      embedded.suspend();
    } else {
      channels.close();
    }
  }

  void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    warnOfHiddenStubs();
    try {
      if (isRoot()) {
        for (Scope child : children) {
          child.close();
          looseEnds.adopt(child.looseEnds);
        }
        // A server that goes on must not stay down.
        endOutages(outage -> true);
      } else {
        root.children.remove(this);
        reset(Set.of());
      }
    } finally {
      if (isRoot()) {
        server.close();
      }
      channels.close();
    }
  }

  private void reconnect() {

    channels.reconnect();
    children.forEach(child -> child.channels.reconnect());
  }

  private boolean isRoot() {
    return root.equals(this);
  }
}
