package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.fakes.internal.crud.LongRunning;
import dev.understudy.fakes.internal.generate.Generator;
import dev.understudy.fakes.internal.generate.ReplyGenerator;
import dev.understudy.input.InvalidInputException;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Answers one method. Its first call has the slow preparation done on a worker thread. */
final class FakeHandler implements Handler {
  private final Answerer answerer;

  private final Generator generator;
  private final boolean repeatable;
  private final @Nullable LongRunning operations;
  private volatile @Nullable CompletableFuture<ReplyGenerator> preparation;

  /** {@code operations} is null unless the method starts one. */
  FakeHandler(
      Answerer answerer,
      Generator generator,
      boolean repeatable,
      @Nullable LongRunning operations) {
    this.answerer = answerer;
    this.operations = operations;
    this.generator = generator;
    this.repeatable = repeatable;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callback hands every outcome to the call.
  public void handle(Call call) {
    call.answeredBy(answerer);
    CompletableFuture<ReplyGenerator> known = preparation;
    (known != null ? known : prepare(call))
        .whenComplete(
            (replies, failure) -> {
              if (failure == null) {
                call.receive(new FakeCall(call, replies, repeatable, operations));
              } else if (failure.getCause() instanceof InvalidInputException badRule) {
                call.close(Status.INTERNAL.withDescription(badRule.getMessage()));
              } else {
                call.fail(failure);
              }
            });
  }

  /** Not by {@link Call#offload}, whose interrupt would spoil the work for all who wait on it. */
  private synchronized CompletableFuture<ReplyGenerator> prepare(Call call) {
    if (preparation == null) {
      MethodDescriptor method = call.method();
      try {
        preparation =
            CompletableFuture.supplyAsync(() -> generator.prepare(method), call.workers());
      } catch (RejectedExecutionException e) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription("all threads for blocking work are busy")
            .withCause(e)
            .asRuntimeException();
      }
    }
    return preparation;
  }
}
