package dev.understudy.client;

import com.google.common.primitives.Longs;
import io.grpc.CallOptions;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * When to try a failed call again. A call that has had a reply is never repeated.
 *
 * <p>Each wait is twice the one before, give or take a fifth. A server's {@code
 * grpc-retry-pushback-ms} trailer sets the wait instead, or, if negative, forbids the retry.
 *
 * @param attempts the most tries, counting the first
 * @param firstWait the wait after the first failure
 * @param longestWait where the doubling stops
 * @param codes the failures worth another try
 */
public record Retry(
    int attempts, Duration firstWait, Duration longestWait, Set<Status.Code> codes) {
  private static final Metadata.Key<String> PUSHBACK =
      Metadata.Key.of("grpc-retry-pushback-ms", Metadata.ASCII_STRING_MARSHALLER);

  /** Checks the values. */
  public Retry {
    if (attempts < 1) {
      throw new IllegalArgumentException("attempts is " + attempts + "; use 1 or more");
    }
    if (firstWait.isNegative() || longestWait.compareTo(firstWait) < 0) {
      throw new IllegalArgumentException(
          "the waits are " + firstWait + " to " + longestWait + "; use zero or more, rising");
    }
    if (codes.contains(Status.Code.OK)) {
      throw new IllegalArgumentException("OK is not a failure; remove it from the codes");
    }
    codes = Set.copyOf(codes);
  }

  /** Up to this many tries, on {@code UNAVAILABLE}, with waits from 100 ms to 5 s. */
  public static Retry upTo(int attempts) {
    return new Retry(
        attempts, Duration.ofMillis(100), Duration.ofSeconds(5), Set.of(Status.Code.UNAVAILABLE));
  }

  /** The same with other waits. */
  public Retry waiting(Duration first, Duration longest) {
    return new Retry(attempts, first, longest, codes);
  }

  /** The same for other codes. */
  public Retry on(Status.Code... codes) {
    return new Retry(attempts, firstWait, longestWait, Set.copyOf(List.of(codes)));
  }

  /** How long to wait after this attempt, counted from 1, or null if it was the last. */
  @Nullable Duration waitAfter(int attempt, Status status, Metadata trailers, CallOptions options) {
    Duration wait =
        attempt < attempts && codes.contains(status.getCode()) ? backoff(attempt, trailers) : null;
    Deadline deadline = options.getDeadline();
    // The real failure says more than the DEADLINE_EXCEEDED that waiting would bring.
    boolean tooLate =
        wait != null
            && deadline != null
            && wait.compareTo(Duration.ofNanos(deadline.timeRemaining(TimeUnit.NANOSECONDS))) >= 0;
    return tooLate ? null : wait;
  }

  private @Nullable Duration backoff(int attempt, Metadata trailers) {
    String pushback = trailers.get(PUSHBACK);
    if (pushback != null) {
      Long millis = Longs.tryParse(pushback);
      return millis == null || millis < 0 ? null : Duration.ofMillis(millis);
    }
    double doubled = Math.scalb((double) TimeUnit.NANOSECONDS.convert(firstWait), attempt - 1);
    double nanos = Math.min(doubled, (double) TimeUnit.NANOSECONDS.convert(longestWait));
    return Duration.ofNanos((long) (nanos * ThreadLocalRandom.current().nextDouble(0.8, 1.2)));
  }
}
