package dev.understudy.document;

import dev.understudy.Internal;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** What the text of a scalar means as a number or a boolean. Null means that it is not one. */
@Internal
public final class PlainScalars {
  // Long enough for any double written out in full, short enough to bound the arithmetic.
  private static final int MAX_NUMBER_LENGTH = 1100;
  private static final int MAX_EXPONENT_DIGITS = 8;

  private PlainScalars() {}

  /** {@code true}, {@code yes} or {@code on} and their opposites, in any letter case. */
  public static @Nullable Boolean toBoolean(String text) {
    if (text.equalsIgnoreCase("true")
        || text.equalsIgnoreCase("yes")
        || text.equalsIgnoreCase("on")) {
      return true;
    }
    if (text.equalsIgnoreCase("false")
        || text.equalsIgnoreCase("no")
        || text.equalsIgnoreCase("off")) {
      return false;
    }
    return null;
  }

  /**
   * The exact value of a finite number as YAML 1.2 writes it: {@code -7}, {@code 007}, {@code 5.0},
   * {@code 1e3}, {@code 0x1F}, {@code 0o17}. Its exponent can be huge, so compare before
   * converting.
   */
  public static @Nullable BigDecimal toNumber(String text) {
    if (text.length() > MAX_NUMBER_LENGTH) {
      return null;
    }
    if (isDecimal(text)) {
      return new BigDecimal(text);
    }
    int start = skipSign(text, 0);
    int radix = text.startsWith("0x", start) ? 16 : text.startsWith("0o", start) ? 8 : 0;
    if (radix == 0 || text.length() == start + 2) {
      return null;
    }
    for (int i = start + 2; i < text.length(); i++) {
      if (text.charAt(i) > 'f' || Character.digit(text.charAt(i), radix) < 0) {
        return null;
      }
    }
    return new BigDecimal(
        new BigInteger(text.substring(0, start) + text.substring(start + 2), radix));
  }

  /** Infinity or NaN as JSON ({@code -Infinity}) or YAML ({@code -.inf}) writes it. */
  public static @Nullable Double toNonFinite(String text) {
    String word = text.substring(skipSign(text, 0));
    if (word.equalsIgnoreCase("Infinity")
        || word.equalsIgnoreCase(".inf")
        || word.equalsIgnoreCase("inf")) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return text.equalsIgnoreCase("NaN") || text.equalsIgnoreCase(".nan") ? Double.NaN : null;
  }

  /** Whether the text is a number in base ten, which {@link Double#parseDouble} then accepts. */
  public static boolean isDecimal(String text) {
    int start = skipSign(text, 0);
    int end = skipDigits(text, start);
    int digits = end - start;
    if (text.startsWith(".", end)) {
      int fraction = end + 1;
      end = skipDigits(text, fraction);
      digits += end - fraction;
    }
    if (digits == 0 || end == text.length()) {
      return digits > 0;
    }
    int exponent = skipSign(text, end + 1);
    return (text.charAt(end) == 'e' || text.charAt(end) == 'E')
        && exponent < text.length()
        && text.length() - exponent <= MAX_EXPONENT_DIGITS
        && skipDigits(text, exponent) == text.length();
  }

  static boolean isJsonNumber(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int end = skipDigits(text, start);
    return end > start
        && (text.charAt(start) != '0' || end == start + 1)
        && (!text.startsWith(".", end) || skipDigits(text, end + 1) > end + 1)
        && isDecimal(text);
  }

  static boolean isNull(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> true;
      default -> false;
    };
  }

  private static int skipSign(String text, int at) {
    return text.startsWith("-", at) || text.startsWith("+", at) ? at + 1 : at;
  }

  private static int skipDigits(String text, int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
