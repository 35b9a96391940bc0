package dev.understudy.scripts;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Stops a turn of the event loop that runs past its limit. */
final class Watchdog {
  private final Duration usualLimit;
  private final Runnable stopTurn;
  private final Thread thread = new Thread(this::watch, "understudy-script-watchdog");

  // Guarded by this.
  private boolean running;
  private long deadline;

  private volatile boolean fired;

  /** {@code stopTurn} must return only once the turn's script has stopped. */
  Watchdog(Duration usualLimit, Runnable stopTurn) {
    this.usualLimit = usualLimit;
    this.stopTurn = stopTurn;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Needs no wake-up call: no limit is under the usual one, which is how long the thread naps. */
  synchronized void turnBegan(long deadlineNanos) {
    running = true;
    deadline = deadlineNanos;
  }

  /** Whether the running turn is being stopped. */
  boolean hasFired() {
    return fired;
  }

  /** Whether the turn was stopped. Waits for a stop under way, so it cannot hit the next turn. */
  synchronized boolean turnEnded() {
    boolean stopped = fired;
    running = false;
    fired = false;
    return stopped;
  }

  void close() {
    thread.interrupt();
    Uninterruptibles.joinUninterruptibly(thread, 1, TimeUnit.SECONDS);
  }

  private synchronized void watch() {
    try {
      while (true) {
        long left = running ? deadline - System.nanoTime() : Long.MAX_VALUE;
        if (left > 0) {
          TimeUnit.NANOSECONDS.timedWait(this, Math.min(left, usualLimit.toNanos()));
        } else {
          fired = true;
          running = false;
          stopTurn.run();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
