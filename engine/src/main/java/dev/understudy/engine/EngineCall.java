package dev.understudy.engine;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Effect;
import dev.understudy.call.Fault;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.call.RequestLog;
import dev.understudy.engine.RequestStream.Grace;
import dev.understudy.journal.Recording;
import dev.understudy.message.Messages;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.state.State;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one real {@link Call}. It keeps the sending side in order under its own lock, and writes the
 * journal before the wire. Callbacks never run under that lock.
 */
final class EngineCall implements Call {
  private final Engine engine;
  final Routes routes;
  private final MethodDescriptor method;
  private final String scope;
  private final Exchange exchange;
  private final Recording recording;
  private final Callbacks callbacks;
  private final Inbound inbound;

  // Guarded by this.
  private @Nullable Metadata headers;
  private @Nullable Metadata trailers;
  Map<String, String> trace = Map.of();

  /** An event or a unary call from before a reset sets off nothing more. */
  volatile boolean wasReset;

  private boolean headersSent;
  private boolean replied;
  private boolean gzipOffered;
  private boolean compressing;

  private volatile boolean ended;
  private volatile @Nullable Consumer<Schema> schemaWatcher;

  EngineCall(
      Engine engine,
      Routes routes,
      MethodDescriptor method,
      String scope,
      Exchange exchange,
      Recording recording) {
    this.engine = engine;
    this.routes = routes;
    this.method = method;
    this.scope = scope;
    this.exchange = exchange;
    this.recording = recording;
    this.callbacks = new Callbacks(this, engine.threads);
    this.inbound = new Inbound(this, exchange, recording, engine.requestMemory);
  }

  Exchange.Events start() {

    if (!ended) {
      inbound.start();
    }
    return inbound;
  }

  @Override
  public long id() {
    return recording.id();
  }

  @Override
  public MethodDescriptor method() {
    return method;
  }

  @Override
  public Schema schema() {
    return routes.schema();
  }

  @Override
  public Metadata metadata() {
    return exchange.metadata();
  }

  @Override
  public String scope() {
    return scope;
  }

  @Override
  public State state() {
    return engine.state().scope(scope);
  }

  @Override
  public Context context() {
    return exchange.context();
  }

  @Override
  public Attributes attributes() {
    return exchange.attributes();
  }

  @Override
  public String protocol() {
    return exchange.protocol();
  }

  /** One object for all the calls of a connection; null for those that have none. */
  @Nullable SocketAddress client() {
    return exchange.attributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR);
  }

  /** Whether the memory of its requests has stood still for a while. */
  boolean isStalled() {
    return inbound.isStalled();
  }

  long requestMemory() {
    return inbound.memoryHeld();
  }

  @Override
  public void receive(Receiver receiver) {
    execute(() -> inbound.receive(receiver));
  }

  @Override
  public RequestLog requestLog() {
    return inbound.log;
  }

  @Override
  public void report(Throwable failure) {
    engine.report(this, failure);
  }

  @Override
  public synchronized Metadata headers() {
    if (headers == null) {
      headers = new Metadata();
    }
    return headers;
  }

  @Override
  public synchronized Metadata trailers() {
    if (trailers == null) {
      trailers = new Metadata();
    }
    return trailers;
  }

  @Override
  public synchronized void sendHeaders() {
    if (!ended) {
      sendHeadersOnce();
    }
  }

  @Override
  public synchronized boolean hasSentHeaders() {
    return headersSent;
  }

  @Override
  public synchronized void compress(String encoding) {
    if (!encoding.equals("gzip") && !encoding.equals("identity")) {
      throw new IllegalArgumentException(
          "no compression \"" + encoding + "\"; use gzip or identity");
    }
    compressing = encoding.equals("gzip");
    gzipOffered |= compressing;
  }

  @Override
  public void send(Payload reply) {
    String mistake;
    synchronized (this) {
      if (ended) {
        return;
      }
      mistake = mistakeIn(reply);
      if (mistake == null) {
        sendHeadersOnce();
        replied = true;
        recording.response(reply);
        exchange.send(reply, compressing);
        return;
      }
    }
    close(Status.INTERNAL.withDescription(Schema.nameOf(method) + mistake));
  }

  @Override
  public boolean isReady() {
    return !ended && exchange.isReady();
  }

  @Override
  public void whenReady(Runnable callback) {
    callbacks.whenReady(callback);
  }

  @Override
  public void close(Status wanted) {
    Status status = wanted;
    Metadata sent;
    synchronized (this) {
      if (!markEnded()) {
        return;
      }
      if (status.isOk() && !replied && !method.isServerStreaming()) {
        status =
            Status.INTERNAL.withDescription(
                Schema.nameOf(method) + " needs a reply, but its handler ended without one");
      }
      sendAnyHeaders();
      recording.closed(status, trailers);
      sent = handOverTrailers();
    }
    Status chosen = status;
    end(chosen, Grace.BRIEF, () -> exchange.close(chosen, sent));
  }

  /**
   * Closes the call at once and behind its handler's back, so that a blocked handler is
   * interrupted.
   *
   * @param caughtUp false if a request may have come that was not read
   */
  void interrupt(Status status, boolean caughtUp) {
    Metadata sent = null;
    synchronized (this) {
      if (markEnded()) {
        sendAnyHeaders();
        recording.closed(status, trailers);
        sent = handOverTrailers();
      }
    }
    inbound.stop(caughtUp);
    if (sent != null) {
      Metadata last = sent;
      leave(() -> exchange.close(status, last));
      callbacks.end(status, true);
    }
  }

  @Override
  public void pass(Supplier<@Nullable Miss> explanation) {
    Miss miss = explanation.get();
    Status status =
        routes
            .codeOfMiss(method, scope)
            .toStatus()
            .withDescription(Descriptions.unanswered(method, miss).getDescription());
    Metadata sent;
    synchronized (this) {
      if (!markEnded()) {
        return;
      }
      sendAnyHeaders();
      recording.unmatched(status, trailers, miss);
      sent = handOverTrailers();
    }
    end(status, Grace.FOR_A_MISS, () -> exchange.close(status, sent));
  }

  @Override
  public void abort(Fault fault) {
    Status status =
        fault == Fault.RESET
            ? Status.CANCELLED.withDescription("the stream was reset on purpose")
            : Status.UNAVAILABLE.withDescription("the connection was dropped on purpose");
    synchronized (this) {
      if (!markEnded()) {
        return;
      }
      sendAnyHeaders();
      recording.closed(status, null);
    }
    end(status, Grace.BRIEF, () -> exchange.abort(fault));
  }

  @Override
  public synchronized void goAway() {
    if (!ended) {
      exchange.goAway();
    }
  }

  /** Gives the client its status now, if the call has ended and is only being read on. */
  void stopReadingOn() {
    if (ended) {
      inbound.stop(true);
    }
  }

  void cancelled(Status status) {
    boolean wasOpen;
    synchronized (this) {
      wasOpen = markEnded();
      if (wasOpen) {
        recording.cancelled(status);
      }
    }
    // With these, it is the transport that gave up, on a request that it would not read.
    inbound.stop(
        status.getCode() != Status.Code.RESOURCE_EXHAUSTED
            && status.getCode() != Status.Code.INTERNAL);
    if (wasOpen) {
      leave(() -> {});
      callbacks.end(status, true);
    }
  }

  @Override
  public synchronized void answeredBy(Answerer answerer) {
    if (!ended) {
      recording.answeredBy(answerer);
    }
  }

  @Override
  public boolean hasEnded() {
    return ended;
  }

  @Override
  public void whenEnded(Consumer<Status> callback) {
    callbacks.whenEnded(callback);
  }

  @Override
  public void whenDraining(Runnable callback) {
    callbacks.whenDraining(callback);
    if (engine.isDraining()) {
      drain();
    }
  }

  @Override
  public void watchSchema(Consumer<Schema> callback) {
    schemaWatcher = callback;
    schemaChanged();
  }

  void schemaChanged() {
    Consumer<Schema> watcher = schemaWatcher;
    if (watcher != null) {
      execute(() -> watcher.accept(engine.routes().schema()));
    }
  }

  @Override
  public void execute(Runnable task) {
    callbacks.execute(task);
  }

  @Override
  public void compute(Runnable task) {
    callbacks.compute(task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    callbacks.schedule(delay, task);
  }

  @Override
  public void offload(Runnable task) {
    callbacks.offload(task);
  }

  @Override
  public Executor workers() {
    return engine.workers();
  }

  @Override
  public CompletableFuture<Void> publish(
      String topic, @Nullable String key, Object value, Map<String, String> headers) {
    MethodDescriptor target = schema().method(Topics.PREFIX + topic);
    Metadata metadata = new Metadata();
    headers.forEach((name, text) -> MetadataValues.add(metadata, name, text));
    return cause(
        Effect.event(
            target,
            key,
            Payload.of(new Messages(schema()).from(value, target.getInputType())),
            metadata));
  }

  @Override
  public CompletableFuture<Void> cause(Effect effect) {
    return engine.effects.cause(this, effect);
  }

  @Override
  public Map<String, String> trace() {
    return trace;
  }

  boolean isEvent() {
    return exchange.protocol().equals(InnerExchange.EVENT);
  }

  Handler handler() {
    return Publishing.takes(method, exchange) ? engine.publishing : routes.pipeline(method);
  }

  void becameReady() {
    callbacks.becameReady();
  }

  void drain() {
    callbacks.drain();
  }

  private @Nullable String mistakeIn(Payload reply) {
    String expected = method.getOutputType().getFullName();
    if (!reply.type().getFullName().equals(expected)) {
      return " returns " + expected + ", but its handler sent " + reply.type().getFullName();
    }
    return replied && !method.isServerStreaming()
        ? " returns one reply, but its handler sent a second"
        : null;
  }

  private boolean markEnded() {
    boolean wasOpen = !ended;
    ended = true;
    return wasOpen;
  }

  /** The handler hears of the end at once, and the client once its requests have been read. */
  private void end(Status status, Grace grace, Runnable lastWord) {
    inbound.readRest(grace, engine.threads.timers, () -> leave(lastWord));
    callbacks.end(status, false);
  }

  private void leave(Runnable lastWord) {
    recording.finish();
    try {
      synchronized (this) {
        lastWord.run();
      }
    } finally {
      inbound.release();
      engine.ended(this);
    }
  }

  /** A call with no headers to send ends in trailers alone, which is what lets a client retry. */
  private void sendAnyHeaders() {
    if (headers != null && !headersSent && !headers.keys().isEmpty()) {
      sendHeadersOnce();
    }
  }

  private void sendHeadersOnce() {
    if (headersSent) {
      return;
    }
    headersSent = true;
    // The transport changes what it is given, and a handler may still hold the original.
    Metadata sent = new Metadata();
    if (headers != null) {
      sent.merge(headers);
      recording.headers(headers);
    }
    exchange.sendHeaders(sent, gzipOffered);
  }

  private Metadata handOverTrailers() {
    Metadata sent = new Metadata();
    if (trailers != null) {
      sent.merge(trailers);
    }
    return sent;
  }
}
