package dev.understudy.call;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import dev.understudy.state.State;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call, of any kind and over any protocol, as a {@link Handler} sees it. A unary call is the
 * case with one message each way.
 *
 * <p>Every method is safe from any thread, and does nothing once the call has ended. The callbacks
 * of one call run one at a time, often on a transport thread, so <b>they must not block</b>: wait
 * with {@link #schedule}, and move blocking work away with {@link #offload}. Whatever a callback
 * throws goes to {@link #fail}.
 *
 * <p>To change what a later handler sees or sends, extend {@link ForwardingCall}. Do not implement
 * this interface otherwise: it may gain methods.
 */
public interface Call {
  /** The request metadata key that puts a call in a scope. */
  String SCOPE_HEADER = "x-understudy-scope";

  /** The scope of calls that name none. */
  String SHARED_SCOPE = "";

  /** The call's number in the journal. */
  long id();

  /** The method called. */
  MethodDescriptor method();

  /** The schema that was in force when the call began. */
  Schema schema();

  /** The request metadata. Read only. */
  Metadata metadata();

  /** The value of {@link #SCOPE_HEADER}, or {@link #SHARED_SCOPE}. */
  String scope();

  /** The state of this call's scope. */
  State state();

  /** Holds the deadline, if any, and is cancelled when the call ends. */
  Context context();

  /** The connection's addresses and TLS session, under the keys in {@link Grpc}. */
  Attributes attributes();

  /**
   * How the call came: {@code grpc}, {@code grpc-web}, {@code connect}, {@code rest}, {@code
   * json-lines}, or {@code local} from within the server. An event has {@code event}.
   */
  String protocol();

  /**
   * Asks for the next request. The receiver is called once: with a message, or at the end of the
   * requests. The server reads only a little ahead of what is asked for, which is the inbound flow
   * control. Only one receiver may wait at a time.
   *
   * <p>A method that takes a single request always gets exactly one, and then the end.
   */
  void receive(Receiver receiver);

  /** The requests that {@link #receive} has given so far. */
  @Internal
  RequestLog requestLog();

  /** The response headers. Add to them before the first reply, from one thread at a time. */
  Metadata headers();

  /** The trailers. Add to them before closing, from one thread at a time. */
  Metadata trailers();

  /** Sends the headers now, rather than with the first reply. A second call does nothing. */
  void sendHeaders();

  /** Whether it is too late to change the {@link #headers}. */
  @Internal
  boolean hasSentHeaders();

  /**
   * Compresses the replies that follow with {@code gzip}, if the client accepts that, or stops with
   * {@code identity}. A call that will compress any reply must say so before its headers are sent.
   *
   * @throws IllegalArgumentException for any other name
   */
  void compress(String encoding);

  /**
   * Sends a reply. This never blocks and always buffers, so a stream should send only while {@link
   * #isReady}.
   */
  void send(Payload reply);

  /** Encodes and sends a reply, dynamic or generated. */
  default void send(Message reply) {
    send(Payload.of(reply));
  }

  /** Whether the call is open and the client is keeping up with the replies. */
  boolean isReady();

  /** Runs a callback once, as soon as {@link #isReady}; never, if the call ends first. */
  void whenReady(Runnable callback);

  /** Ends the call, with any headers not yet sent, and the trailers. The first ending counts. */
  void close(Status status);

  /**
   * Ends the call with the status and trailers of a {@link StatusRuntimeException} or {@link
   * io.grpc.StatusException}, and with {@code INTERNAL} for anything else.
   */
  default void fail(Throwable failure) {
    Failures.close(this, failure);
  }

  /** Tells whoever watches the engine of what a handler threw, even if the call has ended. */
  @Internal
  void report(Throwable failure);

  /** Breaks the call off without a status, as a failing network or server would. */
  void abort(Fault fault);

  /** Asks the client to open another connection for its next call. The open ones go on. */
  @Internal
  void goAway();

  /**
   * Declines the call. The next handler in line gets it, and receives the requests from the first
   * again. With no handler left, or after a reply, the call ends as {@code UNIMPLEMENTED}. No
   * receiver may be waiting.
   *
   * @param miss explains why, or gives null; asked only if no other handler takes the call
   */
  void pass(Supplier<@Nullable Miss> miss);

  /**
   * Publishes an event in this call's scope, even if the call has ended.
   *
   * @param topic its name, without {@code topic/}
   * @param value a message, a map, a record, or JSON or YAML text
   * @return completes once it is acknowledged; fails with a {@link StatusRuntimeException}
   * @throws IllegalArgumentException if there is no such topic, or the value is not of its type
   */
  CompletableFuture<Void> publish(
      String topic, @Nullable String key, Object value, Map<String, String> headers);

  /** The same, with no key and no headers. */
  default CompletableFuture<Void> publish(String topic, Object value) {
    return publish(topic, null, value, Map.of());
  }

  /**
   * Sets off an effect, even if the call has ended. The future completes once an event with no
   * delay is acknowledged, or any other effect is accepted. A failure is also journalled.
   */
  @Internal
  CompletableFuture<Void> cause(Effect effect);

  /** The headers that name this call's span. Empty unless calls are traced. */
  @Internal
  Map<String, String> trace();

  /** Tells the journal who is answering. A stream may have several answerers. */
  void answeredBy(Answerer answerer);

  /** Whether the call has ended, by {@link #close}, cancellation, deadline or fault. */
  boolean hasEnded();

  /** Runs a callback when the call ends, however it ends; at once if it has. */
  void whenEnded(Consumer<Status> callback);

  /**
   * Runs a callback when the server begins to shut down. A call that would never end by itself
   * should end then, or the server waits out its whole grace period.
   */
  void whenDraining(Runnable callback);

  /** Gives one callback the schema that new calls get: now, and after each reload. */
  @Internal
  void watchSchema(Consumer<Schema> callback);

  /** Runs a task as one of this call's callbacks, unless the call has ended. */
  void execute(Runnable task);

  /**
   * The same as {@link #execute}, for a task that computes for more than a millisecond or so. It
   * waits its turn for one of a few threads, and must not block. The thread is interrupted if the
   * call is cancelled or passes its deadline.
   */
  void compute(Runnable task);

  /** The same as {@link #execute}, after a delay. The timer stops when the call ends. */
  void schedule(Duration delay, Runnable task);

  /**
   * Runs a task that may block on a worker thread, beside the call's callbacks. The thread is
   * interrupted if the call is cancelled or passes its deadline.
   */
  void offload(Runnable task);

  /**
   * The threads behind {@link #offload}, for blocking work that must run even if the call has
   * ended, such as cleaning up. It rejects a task when all are busy, or the server has stopped.
   */
  Executor workers();
}
