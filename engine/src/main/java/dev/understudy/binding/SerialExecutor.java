package dev.understudy.binding;

import com.google.common.util.concurrent.MoreExecutors;
import dev.understudy.call.Call;
import io.grpc.Status;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/**
 * Runs one call's blocking tasks in order, in its context, holding a worker only while there is one
 * to run. Unlike {@link Call#offload}, it goes on after the call has ended. What a task throws
 * fails the call.
 */
final class SerialExecutor implements Executor {
  private final Call call;
  private final Executor inOrder = MoreExecutors.newSequentialExecutor(this::borrowWorker);

  SerialExecutor(Call call) {
    this.call = call;
  }

  @Override
  public void execute(Runnable task) {
    inOrder.execute(
        () -> {
          try {
            call.context().run(task);
          } catch (RuntimeException | Error e) {
            call.fail(e);
          }
        });
  }

  private void borrowWorker(Runnable tasks) {
    try {
      call.workers().execute(tasks);
    } catch (RejectedExecutionException e) {
      call.close(
          Status.RESOURCE_EXHAUSTED.withDescription("all threads for blocking handlers are busy"));
      // With the call closed, what is left is the cleaning up, which must not be lost.
      tasks.run();
    }
  }
}
