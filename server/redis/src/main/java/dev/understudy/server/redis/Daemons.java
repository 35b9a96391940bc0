package dev.understudy.server.redis;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** The threads of this package. */
final class Daemons {
  private Daemons() {}

  static ThreadFactory named(String role) {
    return new ThreadFactoryBuilder()
        .setNameFormat("understudy-redis-" + role)
        .setDaemon(true)
        .build();
  }

  static Thread start(String role, Runnable work) {
    Thread thread = named(role).newThread(work);
    thread.start();
    return thread;
  }

  /** Repeats a step, whatever it throws, until the result is shut down. */
  static ExecutorService repeat(String role, Duration pause, Runnable step) {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(named(role));
    long millis = pause.toMillis();
    var unused =
        timer.scheduleWithFixedDelay(() -> attempt(step), millis, millis, TimeUnit.MILLISECONDS);
    return timer;
  }

  /** For work that will be tried again. */
  static void attempt(Runnable step) {
    try {
      step.run();
    } catch (StatusRuntimeException outage) {
      // The link reports it, once.
    } catch (RuntimeException | OutOfMemoryError e) {
      System.getLogger(Daemons.class.getName())
          .log(System.Logger.Level.WARNING, "work with Redis failed", e);
    }
  }
}
