package dev.understudy.call;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import dev.understudy.state.State;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes everything on to another call. An {@link Interceptor} overrides {@link #receive}, {@link
 * #send(Payload)} or {@link #close} to see or change what passes.
 */
public abstract class ForwardingCall implements Call {
  private final Call delegate;

  /** Wraps a call. */
  protected ForwardingCall(Call delegate) {
    this.delegate = delegate;
  }

  @Override
  public long id() {
    return delegate.id();
  }

  @Override
  public MethodDescriptor method() {
    return delegate.method();
  }

  @Override
  public Schema schema() {
    return delegate.schema();
  }

  @Override
  public Metadata metadata() {
    return delegate.metadata();
  }

  @Override
  public String scope() {
    return delegate.scope();
  }

  @Override
  public State state() {
    return delegate.state();
  }

  @Override
  public Context context() {
    return delegate.context();
  }

  @Override
  public Attributes attributes() {
    return delegate.attributes();
  }

  @Override
  public String protocol() {
    return delegate.protocol();
  }

  @Override
  public void receive(Receiver receiver) {
    delegate.receive(Failures.guard(this, receiver));
  }

  @Override
  @Internal
  public RequestLog requestLog() {
    return delegate.requestLog();
  }

  @Override
  @Internal
  public void report(Throwable failure) {
    delegate.report(failure);
  }

  @Override
  public Metadata headers() {
    return delegate.headers();
  }

  @Override
  public Metadata trailers() {
    return delegate.trailers();
  }

  @Override
  public void sendHeaders() {
    delegate.sendHeaders();
  }

  @Override
  @Internal
  public boolean hasSentHeaders() {
    return delegate.hasSentHeaders();
  }

  @Override
  public void compress(String encoding) {
    delegate.compress(encoding);
  }

  @Override
  public void send(Payload reply) {
    delegate.send(reply);
  }

  @Override
  public boolean isReady() {
    return delegate.isReady();
  }

  @Override
  public void whenReady(Runnable callback) {
    delegate.whenReady(guarded(callback));
  }

  @Override
  public void close(Status status) {
    delegate.close(status);
  }

  @Override
  public void abort(Fault fault) {
    delegate.abort(fault);
  }

  @Internal
  @Override
  public void goAway() {
    delegate.goAway();
  }

  @Override
  public void pass(Supplier<@Nullable Miss> miss) {
    delegate.pass(miss);
  }

  @Override
  public void answeredBy(Answerer answerer) {
    delegate.answeredBy(answerer);
  }

  @Override
  public boolean hasEnded() {
    return delegate.hasEnded();
  }

  @Override
  public void whenEnded(Consumer<Status> callback) {
    delegate.whenEnded(callback);
  }

  @Override
  public void whenDraining(Runnable callback) {
    delegate.whenDraining(guarded(callback));
  }

  @Override
  @Internal
  public void watchSchema(Consumer<Schema> callback) {
    delegate.watchSchema(schema -> Failures.run(this, () -> callback.accept(schema)));
  }

  @Override
  public void execute(Runnable task) {
    delegate.execute(guarded(task));
  }

  @Override
  public void compute(Runnable task) {
    delegate.compute(guarded(task));
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    delegate.schedule(delay, guarded(task));
  }

  @Override
  public void offload(Runnable task) {
    delegate.offload(guarded(task));
  }

  @Override
  public Executor workers() {
    return delegate.workers();
  }

  /** Fails this call rather than the wrapped one, so that an overridden close sees the failure. */
  private Runnable guarded(Runnable task) {
    return () -> Failures.run(this, task);
  }

  @Override
  public CompletableFuture<Void> publish(
      String topic, @Nullable String key, Object value, Map<String, String> headers) {
    return delegate.publish(topic, key, value, headers);
  }

  @Override
  @Internal
  public CompletableFuture<Void> cause(Effect effect) {
    return delegate.cause(effect);
  }

  @Override
  @Internal
  public Map<String, String> trace() {
    return delegate.trace();
  }
}
