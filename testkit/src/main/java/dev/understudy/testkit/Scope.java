package dev.understudy.testkit;

import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.engine.Engine;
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
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One view of a server: a scope's name, its channel, and what a test has begun in it. Safe from any
 * thread.
 */
final class Scope {
  final Backend backend;
  final String name;
  final LooseEnds looseEnds = new LooseEnds();

  /** The view that owns the back end; null if that is this one. */
  private final @Nullable Scope root;

  private final Set<Scope> children = ConcurrentHashMap.newKeySet();

  // Guarded by this.
  private final Set<Long> takenStreams = new HashSet<>();
  private final List<ManagedChannel> channels = new ArrayList<>();
  private boolean closed;

  private Scope(Backend backend, String name, @Nullable Scope root) {
    this.backend = backend;
    this.name = name;
    this.root = root;
  }

  /** The shared scope, which closes the back end when it is closed itself. */
  static Scope shared(Backend backend) {
    return new Scope(backend, Call.SHARED_SCOPE, null);
  }

  /** Random rather than counted, as several JVMs may share one server. */
  static String freshName() {
    return "test-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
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
    Scope owner = root == null ? this : root;
    synchronized (owner) {
      owner.checkOpen();
      Scope child = new Scope(backend, scopeName, owner);
      owner.children.add(child);
      return child;
    }
  }

  synchronized boolean isClosed() {
    return closed;
  }

  void checkOpen() {
    if (isClosed()) {
      throw new IllegalStateException(
          root == null ? "the server is closed" : "the scope " + name + " is closed");
    }
  }

  /** Code under test often shuts down the channel that it was given, so that one is replaced. */
  synchronized ManagedChannel channel() {
    checkOpen();
    channels.removeIf(ManagedChannel::isTerminated);
    if (channels.isEmpty() || channels.get(0).isShutdown()) {
      channels.add(0, backend.openChannel(name.isEmpty() ? List.of() : List.of(interceptor())));
    }
    return channels.get(0);
  }

  ClientInterceptor interceptor() {
    Metadata metadata = new Metadata();
    if (!name.isEmpty()) {
      MetadataValues.add(metadata, Call.SCOPE_HEADER, name);
    }
    return MetadataUtils.newAttachHeadersInterceptor(metadata);
  }

  /** The oldest held stream of a method that has not been taken, or null. */
  synchronized @Nullable Long takeStream(String method) {
    checkOpen();
    for (Long id : backend.heldStreams(name, method)) {
      if (takenStreams.add(id)) {
        return id;
      }
    }
    return null;
  }

  List<ReceivedCall> calls(@Nullable String method) {
    Backend.Calls calls = backend.calls(name, method);
    if (calls.dropped() > 0) {
      throw new AssertionError(
          "the list of calls would be incomplete: the journal dropped "
              + calls.dropped()
              + " to stay within its limits; raise them, or reset more often");
    }
    return calls.kept();
  }

  /** Removes the added stubs, but for some, and forgets all that has happened. */
  void reset(Set<String> stubsToKeep) {
    if (stubsToKeep.isEmpty()) {
      backend.clearStubs(name);
    } else {
      backend.stubIds(name).stream()
          .filter(id -> !stubsToKeep.contains(id))
          .forEach(id -> backend.removeStub(name, id));
    }
    backend.clearHistory(name);
    synchronized (this) {
      takenStreams.clear();
    }
  }

  void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    try {
      if (root == null) {
        children.forEach(Scope::close);
        backend.close();
      } else {
        root.children.remove(this);
        reset(Set.of());
      }
    } finally {
      closeChannels();
    }
  }

  /** No channel is added once this is closed, so the list needs no lock. */
  private void closeChannels() {
    channels.forEach(ManagedChannel::shutdownNow);
    try {
      for (ManagedChannel channel : channels) {
        channel.awaitTermination(2, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
