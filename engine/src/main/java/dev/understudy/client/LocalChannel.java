package dev.understudy.client;

import dev.understudy.engine.Engine;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor;

/**
 * A channel onto an engine in the same process. It holds no thread or socket, so it needs no
 * closing. Its calls go through interceptors and routing like any other, and the journal lists them
 * under the protocol {@code local}.
 *
 * <p>The deadline and cancellation of the current {@link io.grpc.Context} carry over; its values do
 * not. Listeners run on the executor in the call's options, or else on the engine's workers. There
 * is no limit on message size, and compression and call credentials are ignored.
 */
public final class LocalChannel extends Channel {
  private final Engine engine;

  /** Each call gets the routes in force when it starts. */
  public LocalChannel(Engine engine) {
    this.engine = engine;
  }

  @Override
  public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
    return new LocalCall<>(engine, method, options);
  }

  @Override
  public String authority() {
    return "localhost";
  }
}
