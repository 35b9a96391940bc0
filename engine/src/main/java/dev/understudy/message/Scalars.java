package dev.understudy.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.UnsafeByteOperations;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.InvalidInputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the value of a field that is not a message. */
final class Scalars {
  private enum Range {
    INT32("-2147483648", "2147483647"),
    UINT32("0", "4294967295"),
    INT64("-9223372036854775808", "9223372036854775807"),
    UINT64("0", "18446744073709551615");

    private final BigDecimal min;
    private final BigDecimal max;

    Range(String min, String max) {
      this.min = new BigDecimal(min);
      this.max = new BigDecimal(max);
    }
  }

  private Scalars() {}

  /** Reads by the type of {@code field}. Errors name {@code shown}, which may hold a wrapper. */
  static Object read(Node node, FieldDescriptor field, FieldDescriptor shown) {
    return switch (field.getType()) {
      case INT32, SINT32, SFIXED32 -> Integer.valueOf((int) integer(node, Range.INT32, shown));
      case UINT32, FIXED32 -> Integer.valueOf((int) integer(node, Range.UINT32, shown));
      case INT64, SINT64, SFIXED64 -> Long.valueOf(integer(node, Range.INT64, shown));
      case UINT64, FIXED64 -> Long.valueOf(integer(node, Range.UINT64, shown));
      case FLOAT -> Float.valueOf((float) floating(node, true, shown));
      case DOUBLE -> Double.valueOf(floating(node, false, shown));
      case BOOL -> bool(node, shown);
      case STRING -> string(node, shown);
      case BYTES -> bytes(node, shown);
      case ENUM -> Enums.read(node, field);
      case MESSAGE, GROUP -> throw new IllegalArgumentException(field + " is a message");
    };
  }

  /** The text of a scalar; empty, which no number or name is, for any other node. */
  static String text(Node node) {
    return node instanceof Node.Scalar scalar ? scalar.text() : "";
  }

  /** The bytes of base64 in either alphabet, padded or not, on one line or several; or null. */
  static @Nullable ByteString base64(Node node) {
    if (node instanceof Node.Value typed && typed.value() instanceof ByteString bytes) {
      return bytes;
    }
    if (!(node instanceof Node.Scalar scalar) || node.isNull()) {
      return null;
    }
    String standard = scalar.text().replace('-', '+').replace('_', '/');
    // A folded YAML scalar turns line ends into spaces, but so does prose: only long text may.
    String joined = standard.length() > 64 ? standard.replace(" ", "") : standard;
    try {
      return UnsafeByteOperations.unsafeWrap(Base64.getDecoder().decode(joined.replace("\n", "")));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  static String base64(ByteString bytes) {
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  /** Whether UTF-8 can hold the text: protobuf sends half of a surrogate pair as "?". */
  static boolean isUnicode(String text) {
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
        return false;
      }
      i += Character.charCount(c);
    }
    return true;
  }

  /** The number's low 64 bits, which is how protobuf holds unsigned values in Java. */
  private static long integer(Node node, Range range, FieldDescriptor shown) {
    BigDecimal value =
        node instanceof Node.Value typed && typed.value() instanceof EnumValueDescriptor constant
            ? BigDecimal.valueOf(constant.getNumber())
            : PlainScalars.toNumber(text(node));
    if (value == null || (value.scale() > 0 && value.stripTrailingZeros().scale() > 0)) {
      throw Nodes.mismatch(node, FieldNames.label(shown), "a whole number");
    }
    if (value.compareTo(range.min) < 0 || value.compareTo(range.max) > 0) {
      String name = range.name().toLowerCase(Locale.ROOT);
      throw Nodes.mismatch(
          node,
          FieldNames.label(shown),
          "from " + range.min + " to " + range.max + " (" + name + ")");
    }
    return value.signum() == 0 ? 0 : value.longValue();
  }

  private static double floating(Node node, boolean single, FieldDescriptor shown) {
    String text = text(node);
    if (!PlainScalars.isDecimal(text)) {
      Double nonFinite = PlainScalars.toNonFinite(text);
      if (nonFinite != null) {
        return nonFinite;
      }
      BigDecimal otherBase = PlainScalars.toNumber(text);
      if (otherBase == null) {
        throw Nodes.mismatch(node, FieldNames.label(shown), "a number");
      }
      text = otherBase.toString();
    }
    // Straight from the text, since rounding to a double first can give the neighbouring float.
    double value = single ? Float.parseFloat(text) : Double.parseDouble(text);
    if (Double.isInfinite(value)) {
      String range = single ? "±3.4e38 (float)" : "±1.8e308 (double)";
      throw Nodes.mismatch(node, FieldNames.label(shown), "within " + range);
    }
    return value;
  }

  private static Boolean bool(Node node, FieldDescriptor shown) {
    Boolean value = PlainScalars.toBoolean(text(node));
    if (value == null) {
      throw Nodes.mismatch(node, FieldNames.label(shown), "true or false");
    }
    return value;
  }

  private static String string(Node node, FieldDescriptor shown) {
    if (node instanceof Node.Scalar scalar && !node.isNull()) {
      if (!isUnicode(scalar.text())) {
        throw new InvalidInputException(
            node.position(),
            FieldNames.label(shown) + " holds half of a surrogate pair, which UTF-8 cannot carry");
      }
      return scalar.text();
    }
    Object value = node instanceof Node.Value typed ? typed.value() : node;
    if (value instanceof EnumValueDescriptor constant) {
      return constant.getName();
    }
    if (value instanceof Duration length) {
      return Durations.format(length);
    }
    if (value instanceof Instant) {
      return value.toString();
    }
    throw Nodes.mismatch(node, FieldNames.label(shown), "text");
  }

  private static ByteString bytes(Node node, FieldDescriptor shown) {
    ByteString bytes = base64(node);
    if (bytes == null) {
      throw Nodes.mismatch(node, FieldNames.label(shown), "bytes in base64");
    }
    return bytes;
  }
}
