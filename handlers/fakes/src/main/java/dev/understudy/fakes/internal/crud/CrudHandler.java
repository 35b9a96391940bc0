package dev.understudy.fakes.internal.crud;

import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import io.grpc.Status;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Runs one method's operation for each call, again and again until its transaction commits. */
final class CrudHandler implements Handler {
  /** Each failed try means that another call has succeeded, so this is reached only in a crush. */
  private static final int MAX_TRIES = 1000;

  /** A larger request takes too long to turn into JSON on a transport thread. */
  private static final int MAX_INLINE_BYTES = 64 << 10;

  private final Answerer answerer;
  private final Predicate<Message> onlyValidates;
  private final Operation operation;

  /** Completes when every call that has met a conflict so far is through. Guarded by this. */
  private CompletableFuture<?> line = CompletableFuture.completedFuture(true);

  CrudHandler(Answerer answerer, Predicate<Message> onlyValidates, Operation operation) {
    this.answerer = answerer;
    this.onlyValidates = onlyValidates;
    this.operation = operation;
  }

  @Override
  public void handle(Call call) {
    call.answeredBy(answerer);
    call.receive(request -> answer(call, request));
  }

  /** For a call whose request has been read. */
  void answer(Call call, Payload request) {
    call.answeredBy(answerer);
    start(call, request, 1, new CompletableFuture<>());
  }

  private void start(Call call, Payload request, int tries, CompletableFuture<Boolean> through) {
    if (tries > MAX_TRIES) {
      call.close(
          Status.ABORTED.withDescription(
              "too many calls are changing the same records; try again"));
    } else if (request.size() > MAX_INLINE_BYTES) {
      call.offload(() -> attempt(call, request, tries, through));
    } else {
      attempt(call, request, tries, through);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hands every outcome to the call.
  private void attempt(Call call, Payload payload, int tries, CompletableFuture<Boolean> through) {
    DynamicMessage request = payload.message();
    Transaction transaction = new Transaction(call.state(), call.workers());
    operation
        .run(transaction, request)
        .thenCompose(
            replies ->
                onlyValidates.test(request)
                    ? CompletableFuture.completedFuture(replies)
                    : transaction
                        .commit()
                        .thenCompose(
                            done ->
                                CompletableFuture.allOf(
                                    transaction.events.stream()
                                        .map(call::cause)
                                        .toArray(CompletableFuture<?>[]::new)))
                        .thenApply(done -> replies))
        .whenComplete(
            (replies, failure) -> {
              if (failure == null) {
                through.complete(true);
                call.execute(() -> send(call, replies.iterator()));
              } else if (failure.getCause() instanceof Transaction.Conflict) {
                // By way of the timers, so that tries do not pile up on the stack.
                Runnable again =
                    () ->
                        call.schedule(
                            Duration.ZERO, () -> start(call, payload, tries + 1, through));
                if (tries == 1) {
                  joinLine(call, through).thenRun(again);
                } else {
                  again.run();
                }
              } else {
                call.fail(failure);
              }
            });
  }

  /**
   * Calls that met a conflict try again one at a time. All at once, only one would get through in
   * each round, and with remote state the work would grow with the square of their number.
   */
  private synchronized CompletableFuture<?> joinLine(
      Call call, CompletableFuture<Boolean> through) {
    call.whenEnded(status -> through.complete(true));
    CompletableFuture<?> ahead = line;
    line = CompletableFuture.allOf(ahead, through);
    return ahead;
  }

  private static void send(Call call, Iterator<DynamicMessage> replies) {
    while (replies.hasNext()) {
      if (call.method().isServerStreaming() && !call.isReady()) {
        call.whenReady(() -> send(call, replies));
        return;
      }
      call.send(replies.next());
    }
    call.close(Status.OK);
  }
}
