package dev.understudy.journal;

import com.google.common.net.HostAndPort;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.call.Miss;
import dev.understudy.schema.Schema;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A call in the journal. While the call is open this view goes on growing. Once its client has the
 * {@link #status} it no longer changes. Safe from any thread.
 */
public final class RecordedCall {
  /** Roughly the memory of an entry beyond its messages and metadata. */
  static final int OVERHEAD = 400;

  private final Object lock;
  private final long id;
  private final String method;
  private final @Nullable MethodDescriptor descriptor;
  private final Schema schema;
  private final String scope;
  private final String protocol;
  private final @Nullable SocketAddress peer;
  final byte[] packedMetadata;
  private final Instant startTime;
  final long startNanos;
  private final @Nullable Duration timeout;

  // Guarded by the journal's lock.
  final KeptMessages requests = new KeptMessages();
  final KeptMessages replies = new KeptMessages();
  long bytes;
  boolean released;

  /** {@link Marks}, changed under the lock. */
  volatile int marks;

  volatile List<Answerer> answerers = List.of();
  volatile @Nullable Metadata headers;
  volatile @Nullable Ending ending;

  /** How a call ended. */
  record Ending(
      Status status,
      Metadata trailers,
      long nanos,
      boolean cancelled,
      boolean unmatched,
      @Nullable Miss miss) {}

  RecordedCall(Object lock, long id, CallStart start) {
    this(lock, id, start, Instant.now(), System.nanoTime(), timeLeft(start.deadline()));
  }

  RecordedCall(
      Object lock,
      long id,
      CallStart start,
      Instant startTime,
      long startNanos,
      @Nullable Duration timeout) {
    this.lock = lock;
    this.id = id;
    this.method = start.method();
    this.descriptor = start.descriptor();
    this.schema = start.schema();
    this.scope = start.scope();
    this.protocol = start.protocol();
    this.peer = start.peer();
    this.packedMetadata = PackedMetadata.pack(start.metadata());
    this.startTime = startTime;
    this.startNanos = startNanos;
    this.timeout = timeout;
  }

  private static @Nullable Duration timeLeft(@Nullable Deadline deadline) {
    return deadline == null ? null : Duration.ofNanos(deadline.timeRemaining(TimeUnit.NANOSECONDS));
  }

  /** The call's number. One server's calls get rising numbers as they begin. */
  public long id() {
    return id;
  }

  /** The name called, as {@code pkg.Service/Method}. */
  public String method() {
    return method;
  }

  /** The method, or null if the schema has none of that name. */
  public @Nullable MethodDescriptor descriptor() {
    return descriptor;
  }

  /** The schema that was in force, which its messages are read by. */
  public Schema schema() {
    return schema;
  }

  /** The call's scope; empty for the shared one. */
  public String scope() {
    return scope;
  }

  /** The protocol that carried it, such as {@code grpc}. */
  public String protocol() {
    return protocol;
  }

  /** The client's address, where the transport knows it. */
  public @Nullable SocketAddress peer() {
    return peer;
  }

  /** The client's address as text, such as {@code 127.0.0.1:40312}; null if it is not known. */
  @Internal
  public @Nullable String peerName() {
    if (peer instanceof InetSocketAddress inet) {
      return HostAndPort.fromParts(inet.getHostString(), inet.getPort()).toString();
    }
    // The client of a Unix socket has no name.
    return peer == null || peer.toString().isEmpty() ? null : peer.toString();
  }

  /** Roughly the memory that it takes. */
  @Internal
  public long size() {
    synchronized (lock) {
      return bytes;
    }
  }

  /** When the call began. */
  public Instant startTime() {
    return startTime;
  }

  /** The time that the client's deadline allowed, or null if it set none. */
  public @Nullable Duration deadline() {
    return timeout;
  }

  /** How long the call took, or has taken so far. */
  public Duration duration() {
    Ending end = ending;
    return Duration.ofNanos(end == null ? System.nanoTime() - startNanos : end.nanos());
  }

  /** A copy of the request metadata. */
  public Metadata metadata() {
    return PackedMetadata.unpack(packedMetadata);
  }

  /** A copy of the response headers sent so far. */
  public Metadata headers() {
    return copy(headers);
  }

  /** A copy of the trailers; empty while the call is open. */
  public Metadata trailers() {
    Ending end = ending;
    return copy(end == null ? null : end.trailers());
  }

  /** The requests kept: all of them, unless there are fewer here than {@link #requestCount}. */
  public List<RecordedMessage> requests() {
    synchronized (lock) {
      return requests.toList();
    }
  }

  /** The replies kept: all of them, unless there are fewer here than {@link #replyCount}. */
  public List<RecordedMessage> replies() {
    synchronized (lock) {
      return replies.toList();
    }
  }

  /** How many requests were read, kept or not. */
  public long requestCount() {
    synchronized (lock) {
      return requests.total;
    }
  }

  /** False while a method that takes one request has not had it, and for a dormant call. */
  @Internal
  public boolean hasArrived() {
    return !isDormant() && (ending != null || takesAStream() || requestCount() > 0);
  }

  /**
   * Whether it is a stream that was open when the journal was emptied. It holds what came since.
   */
  @Internal
  public boolean isCarriedOver() {
    return has(Marks.CARRIED_OVER);
  }

  /** Whether it was carried over, and its client has sent nothing since. Only its end is news. */
  @Internal
  public boolean isDormant() {
    return has(Marks.DORMANT);
  }

  /** Whether requests may have reached the server that it has not read. */
  @Internal
  public boolean mayHaveUnread() {
    return has(Marks.UNREAD | Marks.READING_ON);
  }

  /** Whether it ended before its client had finished sending. */
  @Internal
  public boolean endedEarly() {
    return has(Marks.ENDED_EARLY | Marks.READING_ON);
  }

  /** Whether nothing more will be added to it. */
  @Internal
  public boolean isFinal() {
    return ending != null && !has(Marks.READING_ON);
  }

  /** How many replies were sent, kept or not. */
  public long replyCount() {
    synchronized (lock) {
      return replies.total;
    }
  }

  /** Who answered, in order and without repeats; at most 100. */
  public List<Answerer> answerers() {
    return answerers;
  }

  /** How the call ended, or null while it is open. */
  public @Nullable Status status() {
    Ending end = ending;
    return end == null ? null : end.status();
  }

  /** Whether the client's side ended it: by cancelling, by its deadline, or by going away. */
  public boolean cancelled() {
    Ending end = ending;
    return end != null && end.cancelled();
  }

  /** Whether it ended as {@code UNIMPLEMENTED} because nothing would answer it. */
  public boolean unmatched() {
    Ending end = ending;
    return end != null && end.unmatched();
  }

  /** For an unmatched call, how it differed from the nearest stub, if there was one. */
  public @Nullable Miss miss() {
    Ending end = ending;
    return end == null ? null : end.miss();
  }

  @Override
  public String toString() {
    Status status = status();
    return "#" + id + " " + method() + " " + (status == null ? "open" : status.getCode());
  }

  /** Takes the call off the journal's books, giving its size. Needs the lock. */
  long release() {
    released = true;
    if (ending == null) {
      // An open call is still held by its stream, so its messages would outlive the limit.
      requests.drop();
      replies.drop();
    }
    return bytes;
  }

  boolean takesAStream() {
    return descriptor != null && descriptor.isClientStreaming();
  }

  boolean isStream() {
    return descriptor != null && (descriptor.isClientStreaming() || descriptor.isServerStreaming());
  }

  boolean isOpenStream() {
    return ending == null && isStream();
  }

  /**
   * Forgets what has passed so far, for a call that goes on after the journal is emptied. The one
   * request of a response stream stays, as that is what tells it from others. Needs the lock.
   */
  void carryOver() {
    if (takesAStream() || requests.total > 0) {
      marks |= Marks.CARRIED_OVER | Marks.DORMANT;
    }
    if (takesAStream()) {
      requests.restart();
    }
    replies.restart();
    released = false;
    bytes = OVERHEAD + (long) packedMetadata.length;
    requests.toList().forEach(request -> bytes += request.payload().size());
  }

  private boolean has(int mark) {
    return (marks & mark) != 0;
  }

  static Metadata copy(@Nullable Metadata original) {
    Metadata copy = new Metadata();
    if (original != null) {
      copy.merge(original);
    }
    return copy;
  }
}
