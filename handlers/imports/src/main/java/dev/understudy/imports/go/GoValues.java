package dev.understudy.imports.go;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.Words;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that templates work with, and how Go prints them: text, a {@code Long}, a {@code
 * Double}, {@link Digits}, a {@code Boolean}, a list, a map with sorted keys, bytes or a time.
 */
public final class GoValues {
  /** Go's two kinds of nothing. */
  public enum Nothing {
    NIL,
    MISSING
  }

  /** A number that keeps its text, as Go's {@code json.Number}. */
  public record Digits(String text) {}

  private GoValues() {}

  /** What Go makes of YAML or JSON. */
  public static Object of(Node node) {
    if (node instanceof Node.Mapping mapping) {
      Map<String, Object> map = new TreeMap<>();
      mapping.entries().forEach(entry -> map.put(entry.key().text(), of(entry.value())));
      return map;
    }
    if (!(node instanceof Node.Scalar scalar)) {
      return Nodes.items(node).stream().map(GoValues::of).toList();
    }
    String text = scalar.text();
    if (scalar.kind() != Node.Kind.PLAIN) {
      return scalar.isNull() ? Nothing.NIL : text;
    }
    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return Boolean.parseBoolean(text);
    }
    BigDecimal number = PlainScalars.toNumber(text);
    return number == null ? text : new Digits(number.toString());
  }

  /** As the verb {@code %v}. */
  public static String print(Object value) {
    if (value instanceof String text) {
      return text;
    }
    if (value instanceof Digits digits) {
      return digits.text();
    }
    if (value instanceof Double number) {
      return printFloat(number);
    }
    if (value instanceof Instant time) {
      return GoTime.format(time, "2006-01-02 15:04:05.999999999 -0700 MST");
    }
    if (value instanceof ByteString bytes) {
      return print(IntStream.range(0, bytes.size()).mapToObj(i -> bytes.byteAt(i) & 0xff).toList());
    }
    if (value instanceof List<?> list) {
      return joined(list.stream().map(GoValues::print), "[", " ", "]");
    }
    if (value instanceof Map<?, ?> map) {
      return joined(
          map.entrySet().stream().map(entry -> entry.getKey() + ":" + print(entry.getValue())),
          "map[",
          " ",
          "]");
    }
    return value instanceof Nothing ? "<nil>" : value.toString();
  }

  static String json(Object value) {
    if (value instanceof List<?> list) {
      return joined(list.stream().map(GoValues::json), "[", ",", "]");
    }
    if (value instanceof Map<?, ?> map) {
      return joined(
          map.entrySet().stream().map(entry -> json(entry.getKey()) + ":" + json(entry.getValue())),
          "{",
          ",",
          "}");
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      return plain(number);
    }
    if (value instanceof Digits || value instanceof Long || value instanceof Boolean) {
      return print(value);
    }
    return value instanceof Nothing
        ? "null"
        : Documents.valueToJson(
                value instanceof ByteString
                    ? value
                    : value instanceof Instant ? value.toString() : print(value))
            .replace("<", "\\u003c")
            .replace(">", "\\u003e")
            .replace("&", "\\u0026");
  }

  /** The digits of a finite number, with no exponent. */
  public static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  static boolean isTrue(Object value) {
    if (value instanceof Boolean flag) {
      return flag;
    }
    if (value instanceof Number number) {
      return number.doubleValue() != 0;
    }
    return !(value instanceof Nothing)
        && !value.equals("")
        && !(value instanceof List<?> list && list.isEmpty())
        && !(value instanceof Map<?, ?> map && map.isEmpty());
  }

  /** Null unless it is a number, or text that holds one. */
  static @Nullable Double toFloat(Object value) {
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    BigDecimal number =
        value instanceof String || value instanceof Digits
            ? PlainScalars.toNumber(print(value))
            : null;
    return number == null ? null : number.doubleValue();
  }

  static long toWhole(Object value) {
    Double number = toFloat(value);
    if (number == null || number % 1 != 0) {
      throw new GoFailure("expected a whole number, not " + describe(value));
    }
    Long exact = value instanceof Double ? null : Longs.tryParse(print(value));
    return exact != null ? exact : number.longValue();
  }

  static String toText(Object value) {
    if (value instanceof String || value instanceof Digits) {
      return print(value);
    }
    throw new GoFailure("expected text, not " + describe(value));
  }

  static String describe(Object value) {
    return value instanceof Nothing
        ? "a missing value"
        : value instanceof List
            ? "a list"
            : value instanceof Map ? "a map" : "\"" + Words.shorten(print(value), 60) + "\"";
  }

  static String joined(Stream<String> parts, String start, String between, String end) {
    GoOutput out = new GoOutput().add(start);
    String separator = "";
    for (Iterator<String> each = parts.iterator(); each.hasNext(); separator = between) {
      out.add(separator).add(each.next());
    }
    return out.add(end).toString();
  }

  private static String printFloat(double number) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "NaN" : number > 0 ? "+Inf" : "-Inf";
    }
    BigDecimal decimal = BigDecimal.valueOf(number).stripTrailingZeros();
    int exponent = decimal.precision() - decimal.scale() - 1;
    return exponent >= -4 && exponent < 6
        ? decimal.toPlainString()
        : decimal.movePointLeft(exponent).toPlainString()
            + String.format(Locale.ROOT, "e%+03d", exponent);
  }
}
