package dev.understudy.engine;

import dev.understudy.call.Call;
import io.grpc.Status;
import io.grpc.SynchronizationContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs one call's callbacks one at a time, and holds those that wait for an event or a timer. */
final class Callbacks {
  private static final long RETRY_NANOS = 50_000;

  private final Call call;
  private final Threads threads;
  private final SynchronizationContext serial;

  // Guarded by this. Each is made on first use, as most calls need none.
  private @Nullable List<Runnable> onReady;
  private @Nullable List<Runnable> onDrain;
  private @Nullable List<Consumer<Status>> onEnd;
  private @Nullable Set<Pending> pending;
  private @Nullable Status ending;

  Callbacks(Call call, Threads threads) {
    this.call = call;
    this.threads = threads;
    this.serial = new SynchronizationContext((thread, failure) -> call.fail(failure));
  }

  void execute(Runnable task) {
    serial.execute(
        () -> {
          if (!call.hasEnded()) {
            task.run();
          }
        });
  }

  void whenReady(Runnable callback) {
    synchronized (this) {
      onReady = with(onReady, callback);
    }
    // The transport may have become ready before the callback was in the list.
    becameReady();
  }

  void becameReady() {
    synchronized (this) {
      if (onReady == null) {
        return;
      }
    }
    execute(
        () -> {
          // One callback may use up the room, so look again before each.
          while (call.isReady()) {
            Runnable next = takeReady();
            if (next == null) {
              return;
            }
            next.run();
          }
        });
  }

  private synchronized @Nullable Runnable takeReady() {
    if (onReady == null) {
      return null;
    }
    Runnable next = onReady.remove(0);
    if (onReady.isEmpty()) {
      onReady = null;
    }
    return next;
  }

  synchronized void whenDraining(Runnable callback) {
    onDrain = with(onDrain, callback);
  }

  void drain() {
    List<Runnable> callbacks;
    synchronized (this) {
      callbacks = onDrain;
      onDrain = null;
    }
    if (callbacks != null) {
      callbacks.forEach(this::execute);
    }
  }

  void whenEnded(Consumer<Status> callback) {
    Status status;
    synchronized (this) {
      status = ending;
      if (status == null) {
        onEnd = with(onEnd, callback);
        return;
      }
    }
    serial.execute(() -> callback.accept(status));
  }

  void schedule(Duration delay, Runnable task) {
    Pending timer = new Pending(() -> execute(task));
    if (track(timer)) {
      timer.started(
          threads.timers.schedule(
              timer, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS));
    }
  }

  void compute(Runnable task) {
    Pending work =
        new Pending(
            () -> {
              while (!call.hasEnded() && !runsHere(task)) {
                LockSupport.parkNanos(RETRY_NANOS);
              }
            });
    if (track(work)) {
      work.started(threads.computers.submit(work));
    }
  }

  /** Runs a callback on this thread, or not at all if another is busy with the call's callbacks. */
  private boolean runsHere(Runnable task) {
    Thread here = Thread.currentThread();
    CompletableFuture<Boolean> isHere = new CompletableFuture<>();
    serial.execute(
        () -> {
          isHere.complete(Thread.currentThread().equals(here));
          if (isHere.join() && !call.hasEnded()) {
            task.run();
          }
        });
    return isHere.join();
  }

  void offload(Runnable task) {
    Pending work =
        new Pending(
            () -> {
              try {
                call.context().run(task);
              } catch (RuntimeException | Error e) {
                call.fail(e);
              }
            });
    try {
      if (track(work)) {
        work.started(threads.workers.submit(work));
      }
    } catch (RejectedExecutionException e) {
      call.close(
          Status.RESOURCE_EXHAUSTED.withDescription(
              "all " + Threads.MAX_WORKERS + " threads for blocking handlers are busy"));
    }
  }

  /**
   * Stops the timers, and tells those who wait for the end.
   *
   * @param interrupt whether to interrupt workers; not when a handler ended the call itself
   */
  void end(Status status, boolean interrupt) {
    List<Consumer<Status>> callbacks;
    Set<Pending> unfinished;
    synchronized (this) {
      ending = status;
      callbacks = onEnd;
      unfinished = pending;
      onEnd = null;
      pending = null;
      onReady = null;
      onDrain = null;
    }
    if (unfinished != null) {
      unfinished.forEach(task -> task.cancel(interrupt));
    }
    if (callbacks != null) {
      callbacks.forEach(callback -> serial.execute(() -> callback.accept(status)));
    }
  }

  private synchronized boolean track(Pending task) {
    if (ending != null) {
      return false;
    }
    if (pending == null) {
      pending = new HashSet<>(2);
    }
    return pending.add(task);
  }

  private synchronized void untrack(Pending task) {
    if (pending != null) {
      pending.remove(task);
    }
  }

  private static <T> List<T> with(@Nullable List<T> list, T item) {
    List<T> result = list == null ? new ArrayList<>(2) : list;
    result.add(item);
    return result;
  }

  /** A timer or a worker's task. The call may end before its future is known. */
  private final class Pending implements Runnable {
    private final Runnable task;
    private @Nullable Future<?> future;
    private boolean cancelled;
    private boolean interrupt;

    Pending(Runnable task) {
      this.task = task;
    }

    @Override
    public void run() {
      try {
        task.run();
      } finally {
        untrack(this);
      }
    }

    synchronized void started(Future<?> future) {
      this.future = future;
      if (cancelled) {
        cancel(interrupt);
      }
    }

    synchronized void cancel(boolean interrupt) {
      this.cancelled = true;
      this.interrupt = interrupt;
      if (future != null) {
        // A timer runs other calls' callbacks too, so it is never interrupted.
        future.cancel(interrupt && !(future instanceof ScheduledFuture));
      }
    }
  }
}
