package dev.understudy.engine;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Effect;
import dev.understudy.call.Onward;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Runs the calls and events that calls set off, and holds those that wait. */
final class Effects {
  static final int MAX_PENDING = 10_000;
  private static final long MAX_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);
  static final Status RESET = Status.UNAVAILABLE.withDescription("the server was reset");
  private static final Status TOO_MANY =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "too many effects are waiting; the limit is 10,000, in " + (MAX_BYTES >> 20) + " MiB");
  private static final Status TOO_SLOW =
      Status.DEADLINE_EXCEEDED.withDescription("an invoked call may take a minute at most");

  /** Completing {@code done} ends it. */
  private record Pending(
      Effect effect,
      String scope,
      long bytes,
      AtomicBoolean begun,
      CompletableFuture<Status> done) {}

  private final Engine engine;
  private final Set<Pending> pending = new HashSet<>();
  private long bytes;

  Effects(Engine engine) {
    this.engine = engine;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Releasing cannot fail.
  CompletableFuture<Void> cause(EngineCall caller, Effect effect) {
    if (caller.wasReset) {
      return CompletableFuture.failedFuture(RESET.asRuntimeException());
    }
    try {
      Onward.carryOver(caller, effect.metadata());
    } catch (StatusRuntimeException e) {
      return refuse(effect, e.getStatus());
    }
    if (effect.delay().isZero() && Topics.isTopic(effect.method())) {
      return engine.publish(effect, caller.schema());
    }
    Pending entry =
        new Pending(
            effect,
            caller.scope(),
            effect.requests().stream().mapToLong(Payload::size).sum(),
            new AtomicBoolean(),
            new CompletableFuture<>());
    if (!admit(entry)) {
      return refuse(effect, TOO_MANY);
    }
    Schema schema = caller.schema();
    entry.done().thenRun(() -> release(entry));
    after(effect.delay(), entry, () -> run(effect, schema, entry));
    return CompletableFuture.allOf();
  }

  /** Null is every scope. */
  void reset(@Nullable String scope) {
    snapshot().stream()
        .filter(entry -> scope == null || scope.equals(entry.scope()))
        .forEach(entry -> entry.done().complete(RESET));
  }

  /** The name is not the method's own, so that no verdict counts what never happened. */
  void failed(MethodDescriptor method, Metadata metadata, Status status) {
    engine.journalRefusal(Schema.nameOf(method) + " (not sent)", "local", metadata, null, status);
  }

  /** Journals the effects whose time will now never come. */
  void abandon(Status why) {
    for (Pending entry : snapshot()) {
      if (!entry.begun().getAndSet(true)) {
        failed(entry.effect().method(), entry.effect().metadata(), why);
      }
    }
  }

  private synchronized List<Pending> snapshot() {
    return List.copyOf(pending);
  }

  private CompletableFuture<Void> refuse(Effect effect, Status status) {
    failed(effect.method(), effect.metadata(), status);
    return CompletableFuture.failedFuture(status.asRuntimeException());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Each outcome goes to the entry.
  private void run(Effect effect, Schema schema, Pending entry) {
    if (entry.begun().getAndSet(true)) {
      return;
    }
    if (Topics.isTopic(effect.method())) {
      engine
          .publish(effect, schema)
          .whenComplete(
              (done, failure) ->
                  entry
                      .done()
                      .complete(failure == null ? Status.OK : Status.fromThrowable(failure)));
      return;
    }
    if (engine.isDown()) {
      failed(effect.method(), effect.metadata(), Engine.DOWN);
      entry.done().complete(Engine.DOWN);
      return;
    }
    InnerExchange call =
        new InnerExchange(
            "local",
            effect.metadata(),
            effect.requests().stream().map(request -> request.bytes().toByteArray()).toList());
    call.ended.thenAccept(entry.done()::complete);
    entry.done().thenAccept(call::cancel);
    after(Duration.ofMinutes(1), entry, () -> entry.done().complete(TOO_SLOW));
    call.start(engine, Schema.nameOf(effect.method()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling a timer cannot fail.
  private void after(Duration delay, Pending entry, Runnable task) {
    if (delay.isZero()) {
      task.run();
      return;
    }
    try {
      Future<?> timer =
          engine.timers().schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
      entry.done().thenRun(() -> timer.cancel(false));
    } catch (RejectedExecutionException stopped) {
      entry.done().complete(Status.UNAVAILABLE.withDescription("the server has stopped"));
    }
  }

  private synchronized boolean admit(Pending entry) {
    if (pending.size() >= MAX_PENDING || bytes + entry.bytes() > MAX_BYTES) {
      return false;
    }
    bytes += entry.bytes();
    return pending.add(entry);
  }

  private synchronized void release(Pending entry) {
    pending.remove(entry);
    bytes -= entry.bytes();
  }
}
