package dev.understudy.engine;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The engine's own threads. Each starts on first use. */
final class Threads {
  /** Each blocked handler holds a thread, so there must be a ceiling. */
  static final int MAX_WORKERS = 1000;

  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  private final Set<Thread> started = ConcurrentHashMap.newKeySet();
  final ScheduledThreadPoolExecutor timers = new ScheduledThreadPoolExecutor(1, named("timer"));
  final ExecutorService workers =
      new ThreadPoolExecutor(
          0, MAX_WORKERS, 30, TimeUnit.SECONDS, new SynchronousQueue<>(), named("worker"));

  /**
   * One for each processor, so that they cannot crowd out the transports. Open calls bound the
   * queue.
   */
  final ThreadPoolExecutor computers =
      new ThreadPoolExecutor(
          PROCESSORS,
          PROCESSORS,
          30,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          named("compute"));

  Threads() {
    computers.allowCoreThreadTimeOut(true);
    timers.setRemoveOnCancelPolicy(true);
  }

  /** Stops the threads, and gives them two seconds to go: a handler may ignore its interrupt. */
  void close() {
    timers.shutdownNow();
    workers.shutdownNow();
    computers.shutdownNow();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(2);
    try {
      for (Thread thread : started) {
        if (!thread.equals(Thread.currentThread())) {
          TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private ThreadFactory named(String role) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      started.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
      Thread thread = new Thread(task, "understudy-" + role + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      started.add(thread);
      return thread;
    };
  }
}
