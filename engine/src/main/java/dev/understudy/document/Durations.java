package dev.understudy.document;

import dev.understudy.Internal;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Lengths of time as text. */
@Internal
public final class Durations {
  private static final int MAX_LENGTH = 100;
  private static final BigInteger NANOS_PER_SECOND = BigInteger.valueOf(1_000_000_000);

  private Durations() {}

  /**
   * Reads {@code 0}, or numbers with the units {@code d h m s ms us ns}, as in {@code 150ms},
   * {@code -1.5s} or {@code 1h30m}. Null for other text, or for a fraction of a nanosecond.
   */
  public static @Nullable Duration parse(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    boolean negative = text.startsWith("-");
    BigDecimal nanos = BigDecimal.ZERO;
    int at = negative ? 1 : 0;
    do {
      int unitStart = endOfRun(text, at, true);
      int end = endOfRun(text, unitStart, false);
      String number = text.substring(at, unitStart);
      long unit = nanosIn(text.substring(unitStart, end).strip());
      if (unit == 0 || end > MAX_LENGTH || !PlainScalars.isDecimal(number)) {
        return null;
      }
      nanos = nanos.add(new BigDecimal(number).multiply(BigDecimal.valueOf(unit)));
      at = end;
    } while (at < text.length());
    BigInteger[] parts = nanos.toBigInteger().divideAndRemainder(NANOS_PER_SECOND);
    if (nanos.stripTrailingZeros().scale() > 0 || parts[0].bitLength() >= Long.SIZE - 1) {
      return null;
    }
    Duration length = Duration.ofSeconds(parts[0].longValue(), parts[1].longValue());
    return negative ? length.negated() : length;
  }

  /** Protobuf's JSON form: seconds with 0, 3, 6 or 9 decimals, as in {@code 1.500s}. */
  public static String format(Duration length) {
    BigDecimal seconds =
        BigDecimal.valueOf(length.getSeconds()).add(BigDecimal.valueOf(length.getNano(), 9));
    int decimals = Math.max(0, seconds.stripTrailingZeros().scale());
    return seconds.setScale((decimals + 2) / 3 * 3).toPlainString() + "s";
  }

  private static int endOfRun(String text, int from, boolean numeric) {
    int at = from;
    while (at < text.length() && (".0123456789".indexOf(text.charAt(at)) >= 0) == numeric) {
      at++;
    }
    return at;
  }

  private static long nanosIn(String unit) {
    return switch (unit) {
      case "ns" -> 1L;
      case "us", "µs" -> 1_000L;
      case "ms" -> 1_000_000L;
      case "s" -> 1_000_000_000L;
      case "m" -> 60_000_000_000L;
      case "h" -> 3_600_000_000_000L;
      case "d" -> 86_400_000_000_000L;
      default -> 0L;
    };
  }
}
