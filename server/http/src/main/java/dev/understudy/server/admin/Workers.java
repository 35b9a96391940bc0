package dev.understudy.server.admin;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.understudy.input.InvalidInputException;
import dev.understudy.server.http.Response;
import io.grpc.Status;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The threads of the admin API, which keep its work off the transport's. */
final class Workers {
  private static final int THREADS = 8;

  /** The queue is bounded by {@link AdminApi}'s limit on open requests. */
  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          30,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setNameFormat("understudy-admin-%d").setDaemon(true).build());

  Workers() {
    pool.allowCoreThreadTimeOut(true);
  }

  /** Works out a reply and sends it; a failure becomes the reply. */
  void answer(Response response, Supplier<Reply> work) {
    resume(
        response,
        () -> {
          try {
            work.get().sendTo(response);
          } catch (RuntimeException e) {
            explain(e).sendTo(response);
          }
        });
  }

  /** Runs the next step of a response, which is broken off if that fails. */
  void resume(Response response, Runnable step) {
    pool.execute(
        () -> {
          try {
            step.run();
          } catch (RuntimeException | Error e) {
            System.getLogger(Workers.class.getName())
                .log(System.Logger.Level.WARNING, "an admin request failed", e);
            if (response.hasBegun()) {
              response.abort(false);
            } else {
              Reply.error(500, "the server failed: " + e).sendTo(response);
            }
          }
        });
  }

  /** Throws again what is not the client's fault, nor the storage's. */
  private static Reply explain(RuntimeException failure) {
    if (failure instanceof Refusal refusal) {
      return Reply.error(refusal.status, String.valueOf(refusal.getMessage()));
    }
    if (failure instanceof InvalidInputException invalid) {
      return Reply.invalid(invalid);
    }
    Status status = Status.fromThrowable(failure);
    if (status.getCode() == Status.Code.UNKNOWN) {
      throw failure;
    }
    return Reply.error(
        status.getCode() == Status.Code.RESOURCE_EXHAUSTED ? 507 : 503,
        String.valueOf(status.getDescription()));
  }
}
