package dev.understudy.scripts;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Stops a turn of the event loop that runs past its limit, or that fills the heap. */
final class Watchdog {
  /** Why a turn was stopped. */
  enum Offence {
    TIME,
    MEMORY
  }

  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final HeapWatch heap;
  private final Runnable stopTurn;
  private final Runnable heapFilled;
  private final Thread thread = new Thread(this::watch, "understudy-script-watchdog");

  // Guarded by this.
  private boolean running;
  private long deadline;
  private boolean ranSinceLook;
  private boolean asleep;
  private boolean stoppedForMemory;

  private volatile @Nullable Offence fired;

  /**
   * {@code stopTurn} must return only once the turn's script has stopped. {@code heapFilled} is run
   * only if there has been no turn to stop.
   */
  Watchdog(HeapWatch heap, Runnable stopTurn, Runnable heapFilled) {
    this.heap = heap;
    this.stopTurn = stopTurn;
    this.heapFilled = heapFilled;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  synchronized void turnBegan(long deadlineNanos) {
    running = true;
    ranSinceLook = true;
    deadline = deadlineNanos;
    if (asleep) {
      asleep = false;
      notifyAll();
    }
  }

  /** Whether the running turn is being stopped. */
  boolean hasFired() {
    return fired != null;
  }

  /**
   * Why the turn was stopped, or null. Waits for a stop under way, so it cannot hit the next turn.
   */
  synchronized @Nullable Offence turnEnded() {
    Offence stopped = fired;
    running = false;
    fired = null;
    return stopped;
  }

  void close() {
    thread.interrupt();
    Uninterruptibles.joinUninterruptibly(thread, 1, TimeUnit.SECONDS);
  }

  private synchronized void watch() {
    try {
      while (true) {
        asleep = !ranSinceLook;
        while (asleep) {
          wait();
        }
        TimeUnit.NANOSECONDS.timedWait(
            this, running ? Math.min(LOOK_NANOS, deadline - System.nanoTime()) : LOOK_NANOS);
        ranSinceLook = running;
        if (isHeapFull()) {
          if (!running && !stoppedForMemory) {
            heapFilled.run();
          }
          stoppedForMemory |= running;
          stop(Offence.MEMORY);
        } else if (deadline - System.nanoTime() <= 0) {
          stop(Offence.TIME);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean isHeapFull() {
    try {
      return heap.isFull();
    } catch (OutOfMemoryError noRoomToLook) {
      return true;
    }
  }

  private void stop(Offence offence) {
    if (running) {
      fired = offence;
      running = false;
      stopTurn.run();
    }
  }
}
