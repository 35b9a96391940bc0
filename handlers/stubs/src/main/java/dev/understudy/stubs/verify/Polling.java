package dev.understudy.stubs.verify;

import dev.understudy.document.Durations;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Waiting by asking again, which works the same on a server in this JVM and on a remote one. */
public final class Polling {
  private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  private Polling() {}

  public static Duration checked(Duration timeout) {
    if (timeout.isNegative()) {
      throw new IllegalArgumentException(
          "the timeout is " + Durations.format(timeout) + "; use zero or more");
    }
    return timeout;
  }

  /** The first answer that is final, or else one obtained after the time was up. */
  public static <T> T poll(Duration timeout, Supplier<T> question, Predicate<T> isFinal) {
    long limit = TimeUnit.NANOSECONDS.convert(timeout);
    long start = System.nanoTime();
    while (true) {
      long asked = System.nanoTime();
      T answer = question.get();
      if (isFinal.test(answer) || asked - start >= limit) {
        return answer;
      }
      long now = System.nanoTime();
      try {
        // At least as long as the question took, so that waiting does not starve the client.
        TimeUnit.NANOSECONDS.sleep(
            Math.min(Math.max(SHORTEST_PAUSE, now - asked), limit - (now - start)));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new AssertionError("interrupted while waiting for a call", e);
      }
    }
  }
}
