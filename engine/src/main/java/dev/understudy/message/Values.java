package dev.understudy.message;

import dev.understudy.document.Node;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.InvalidInputException;
import java.math.BigDecimal;
import java.math.MathContext;

/** The kinds of {@code google.protobuf.Value}, where no field says what a scalar means. */
final class Values {
  // The numbers of Value's fields.
  static final int NULL = 1;
  static final int NUMBER = 2;
  static final int STRING = 3;
  static final int BOOL = 4;
  static final int STRUCT = 5;
  static final int LIST = 6;

  private static final int DIGITS_ALWAYS_EXACT = 15;

  private Values() {}

  /** Follows the core schema of YAML 1.2, in which {@code no} and dates are strings. */
  static int kindOf(Node node) {
    if (!(node instanceof Node.Scalar scalar)) {
      return node instanceof Node.Mapping ? STRUCT : LIST;
    }
    if (scalar.kind() != Node.Kind.PLAIN) {
      return node.isNull() ? NULL : STRING;
    }
    String text = scalar.text();
    BigDecimal number = PlainScalars.toNumber(text);
    if (number != null) {
      checkExact(scalar, number);
      return NUMBER;
    }
    return switch (text) {
      case "true", "True", "TRUE", "false", "False", "FALSE" -> BOOL;
      default -> text.contains(".") && PlainScalars.toNonFinite(text) != null ? NUMBER : STRING;
    };
  }

  /** A fraction is expected to round; a whole number, most likely an id, is not. */
  private static void checkExact(Node.Scalar scalar, BigDecimal number) {
    if (number.scale() != 0
        || number.precision() <= DIGITS_ALWAYS_EXACT
        || scalar.text().contains(".")
        || Double.isInfinite(number.doubleValue())) {
      return;
    }
    BigDecimal held = new BigDecimal(number.doubleValue());
    MathContext digitsGiven = new MathContext(number.stripTrailingZeros().precision());
    if (held.round(digitsGiven).compareTo(number) != 0) {
      throw new InvalidInputException(
          scalar.position(),
          "numbers in a Struct or Value are doubles, so this would become "
              + held
              + "; put it in quotes to keep it as text, or add .0 to round it");
    }
  }
}
