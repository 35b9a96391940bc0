package dev.understudy.binding;

import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.SecurityLevel;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.Status;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Presents a {@link Call} to code written for grpc-java, whose callbacks run on a serial executor.
 */
class BridgedCall<Q, R> extends ServerCall<Q, R> {
  final Call call;
  final SerialExecutor executor;
  private final MethodDescriptor<Q, R> method;
  private final ReadAhead reader;
  private final Function<R, Payload> encode;
  private final AtomicBoolean awaitingRoom = new AtomicBoolean();
  private volatile boolean closed;
  private volatile String encoding = "identity";

  // Touched only on the executor.
  private @Nullable Listener<Q> listener;

  BridgedCall(
      Call call,
      MethodDescriptor<Q, R> method,
      Function<Payload, Q> decode,
      Function<R, Payload> encode) {
    this.call = call;
    this.executor = new SerialExecutor(call);
    this.method = method;
    this.reader =
        new ReadAhead(
            call,
            executor,
            request -> tell(it -> it.onMessage(decode.apply(request))),
            () -> tell(Listener::onHalfClose));
    this.encode = encode;
  }

  final void start(ServerCallHandler<Q, R> handler) {
    // Interceptors may change the metadata, and the journal holds the original.
    Metadata metadata = new Metadata();
    metadata.merge(call.metadata());
    executor.execute(
        () -> {
          if (call.hasEnded()) {
            return;
          }
          Listener<Q> started = handler.startCall(this, metadata);
          listener = started;
          call.whenEnded(
              status -> executor.execute(closed ? started::onComplete : started::onCancel));
          awaitRoom();
          reader.start();
        });
  }

  @Override
  public final void request(int count) {
    reader.demand(count);
  }

  @Override
  public final void sendHeaders(Metadata headers) {
    call.headers().merge(headers);
    call.sendHeaders();
  }

  @Override
  public final void sendMessage(R reply) {
    call.send(encode.apply(reply));
    isReady();
  }

  @Override
  public final boolean isReady() {
    boolean ready = call.isReady();
    if (!ready) {
      awaitRoom();
    }
    return ready;
  }

  @Override
  public final void close(Status status, Metadata trailers) {
    if (!call.hasEnded()) {
      closed = true;
      call.trailers().merge(trailers);
      end(status);
    }
  }

  /** Ends the underlying call, whose trailers are in place. */
  void end(Status status) {
    call.close(status);
  }

  @Override
  public final boolean isCancelled() {
    return call.hasEnded() && !closed;
  }

  @Override
  public final void setCompression(String name) {
    call.compress(name);
    encoding = name;
  }

  @Override
  public final void setMessageCompression(boolean enabled) {
    call.compress(enabled ? encoding : "identity");
  }

  @Override
  public final Attributes getAttributes() {
    return call.attributes();
  }

  @Override
  public final SecurityLevel getSecurityLevel() {
    return call.attributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION) == null
        ? SecurityLevel.NONE
        : SecurityLevel.PRIVACY_AND_INTEGRITY;
  }

  @Override
  public final MethodDescriptor<Q, R> getMethodDescriptor() {
    return method;
  }

  private void awaitRoom() {
    if (awaitingRoom.compareAndSet(false, true)) {
      call.whenReady(
          () -> {
            awaitingRoom.set(false);
            executor.execute(() -> tell(Listener::onReady));
          });
    }
  }

  private void tell(Consumer<Listener<Q>> event) {
    if (listener != null && !call.hasEnded()) {
      event.accept(listener);
    }
  }
}
