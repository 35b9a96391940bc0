package dev.understudy.scripts;

import io.grpc.Status;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The pending timers of an event loop, soonest first. For the loop's thread alone. */
final class Timers {
  static final int MAX_PENDING = 100_000;

  /** As in browsers and Node, about 25 days. */
  private static final double MAX_MILLIS = Integer.MAX_VALUE;

  /** The order breaks ties, so that timers of one delay fire as they were set. */
  record Timer(long due, long order, EventLoop.Turn turn) {}

  private final NavigableSet<Timer> pending =
      new TreeSet<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::order));
  private final long origin = System.nanoTime();
  private long count;

  Timer start(double millis, EventLoop.Turn turn) {
    if (pending.size() >= MAX_PENDING) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("scripts are at the limit of " + MAX_PENDING + " pending timers")
          .asRuntimeException();
    }
    long delay = (long) (Math.min(Math.max(0, millis), MAX_MILLIS) * 1e6);
    Timer timer = new Timer(now() + delay, count++, turn);
    pending.add(timer);
    return timer;
  }

  void stop(Timer timer) {
    pending.remove(timer);
  }

  long nanosToNext() {
    return pending.isEmpty() ? Long.MAX_VALUE : pending.first().due() - now();
  }

  /** Runs the timers that are due now, but none that those set. */
  void runDue(Consumer<EventLoop.Turn> runner) {
    long now = now();
    long newest = count;
    while (!pending.isEmpty() && pending.first().due() <= now && pending.first().order() < newest) {
      runner.accept(Objects.requireNonNull(pending.pollFirst()).turn());
    }
  }

  private long now() {
    return System.nanoTime() - origin;
  }
}
