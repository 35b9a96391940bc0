package dev.understudy.binding;

import com.google.common.util.concurrent.MoreExecutors;
import io.grpc.Status;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes replies from a publisher as fast as the client does, and cancels it if the call ends. */
final class ReplySubscriber implements Flow.Subscriber<Object> {
  /** Each request costs a trip to a worker; each reply beyond the client's room costs memory. */
  private static final int BATCH = 16;

  private final BlockingCall call;
  private final Consumer<Object> send;
  // Flow allows only one call of request at a time, and a publisher may emit inside it.
  private final Executor inOrder;

  // A publisher signals one at a time.
  private Flow.@Nullable Subscription subscription;
  private int awaited;

  private volatile boolean finished;

  ReplySubscriber(BlockingCall call, Consumer<Object> send) {
    this.call = call;
    this.send = send;
    this.inOrder = MoreExecutors.newSequentialExecutor(call::offload);
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    if (subscription != null) {
      given.cancel();
      return;
    }
    subscription = given;
    call.whenEnded(
        status -> {
          if (!finished) {
            new SerialExecutor(call).execute(given::cancel);
          }
        });
    askForMore(given);
  }

  @Override
  public void onNext(Object reply) {
    try {
      send.accept(reply);
    } catch (RuntimeException e) {
      call.fail(e);
    }
    if (--awaited == 0 && subscription != null) {
      askForMore(subscription);
    }
  }

  @Override
  public void onError(Throwable failure) {
    finished = true;
    call.fail(failure);
  }

  @Override
  public void onComplete() {
    finished = true;
    call.close(Status.OK);
  }

  /** On a worker, because a publisher may do its work inside {@code request}. */
  private void askForMore(Flow.Subscription source) {
    awaited = BATCH;
    call.whenReady(() -> inOrder.execute(() -> call.attempt(() -> source.request(BATCH))));
  }
}
