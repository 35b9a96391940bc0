package dev.understudy.document;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Reads settings from nodes, and makes nodes from Java values. A node that does not fit gets an
 * {@link InvalidInputException} at its position, in which {@code what} names the setting.
 */
@Internal
public final class Nodes {
  private static final int MAX_SHOWN = 60;

  private Nodes() {}

  /** The node as a mapping. */
  public static Node.Mapping asMapping(Node node, String what) {
    if (node instanceof Node.Mapping mapping) {
      return mapping;
    }
    throw mismatch(node, what, "a mapping of keys to values");
  }

  /** The exact text of a scalar that is not null. */
  public static String asText(Node node, String what) {
    if (node instanceof Node.Scalar scalar && !scalar.isNull()) {
      return scalar.text();
    }
    throw mismatch(node, what, "text");
  }

  /** A boolean, which may also be written {@code yes}, {@code no}, {@code on} or {@code off}. */
  public static boolean asBoolean(Node node, String what) {
    Boolean value = node instanceof Node.Scalar s ? PlainScalars.toBoolean(s.text()) : null;
    if (value == null) {
      throw mismatch(node, what, "true or false");
    }
    return value;
  }

  /** A whole number from {@code min} to {@code max}, both included. */
  public static long asLong(Node node, String what, long min, long max) {
    BigDecimal value = node instanceof Node.Scalar s ? PlainScalars.toNumber(s.text()) : null;
    if (value == null
        || value.compareTo(BigDecimal.valueOf(min)) < 0
        || value.compareTo(BigDecimal.valueOf(max)) > 0
        || value.stripTrailingZeros().scale() > 0) {
      String range = min == Long.MIN_VALUE && max == Long.MAX_VALUE ? "" : range(min, max);
      throw mismatch(node, what, "a whole number" + range);
    }
    return value.longValue();
  }

  /** A number from {@code min} to {@code max}, both included. */
  public static double asDouble(Node node, String what, double min, double max) {
    BigDecimal value = node instanceof Node.Scalar s ? PlainScalars.toNumber(s.text()) : null;
    if (value == null || value.doubleValue() < min || value.doubleValue() > max) {
      throw mismatch(node, what, "a number" + range(min, max));
    }
    return value.doubleValue();
  }

  /** A length of time that is not negative, such as {@code 150ms}, {@code 2s} or {@code 1h30m}. */
  public static Duration asDuration(Node node, String what) {
    Duration value = node instanceof Node.Scalar s ? Durations.parse(s.text()) : null;
    if (node instanceof Node.Value typed && typed.value() instanceof Duration given) {
      value = given;
    }
    if (value == null || value.isNegative()) {
      throw mismatch(node, what, "a length of time such as 150ms or 2s");
    }
    return value;
  }

  /** The items of a sequence, or any other node as a list of one. */
  public static List<Node> asList(Node node) {
    return node instanceof Node.Sequence sequence ? sequence.items() : List.of(node);
  }

  /** The items of a sequence; none for anything else. */
  public static List<Node> items(@Nullable Node node) {
    return node instanceof Node.Sequence sequence ? sequence.items() : List.of();
  }

  /** The value under a key, or null if there is none or this is no mapping. */
  public static @Nullable Node get(@Nullable Node node, String key) {
    return node instanceof Node.Mapping mapping ? mapping.get(key) : null;
  }

  /** Records a problem, with a suggestion, for each key that is not among those allowed. */
  public static void checkKeys(
      Node.Mapping mapping, String what, Collection<String> allowed, Problems problems) {
    for (Node.Entry entry : mapping.entries()) {
      Node.Scalar key = entry.key();
      if (!allowed.contains(key.text())) {
        String advice = Suggestions.didYouMeanOrList(key.text(), new TreeSet<>(allowed));
        problems.add(key.position(), "no key " + describe(key) + " in " + what + advice);
      }
    }
  }

  /**
   * A Java value as a node, with the given position throughout. Takes null, a node, text, a number,
   * a boolean, an enum, bytes, a protobuf message, a time, a duration, a UUID, a URI, a {@code
   * JsonNode}, and any {@code Map}, {@code Iterable}, array, record or {@code Optional} of those.
   *
   * @throws InvalidInputException for any other class, and for a value that contains itself
   */
  public static Node from(@Nullable Object value, Position position) {
    return new JavaValues(position).node(value, 1);
  }

  /** The same for a value that is only to be written out, and so has no position. */
  public static Node from(@Nullable Object value) {
    return from(value, Position.of(""));
  }

  /** Whether a value is a {@code JsonNode} of Jackson 2 or 3: iterable, and yet one value. */
  public static boolean isJsonTree(@Nullable Object value) {
    return value instanceof Iterable<?> && isJsonTreeClass(value.getClass());
  }

  /**
   * Whether a class is a {@code JsonNode} of Jackson 2 or 3, or a subclass.
   *
   * @throws IllegalArgumentException for a Jackson 3 that only some other class loader has
   */
  public static boolean isJsonTreeClass(Class<?> type) {
    return JsonTrees.isNodeClass(type);
  }

  /** A copy with the keys of every mapping in order, at any depth. */
  public static Node sortKeys(Node node) {
    Node copy = mapValues(node, Nodes::sortKeys);
    Comparator<Node.Entry> byKey = Comparator.comparing(entry -> entry.key().text());
    return copy instanceof Node.Mapping mapping
        ? new Node.Mapping(node.position(), mapping.entries().stream().sorted(byKey).toList())
        : copy;
  }

  /** A copy of a list or a mapping with each of its own values changed; any other node as it is. */
  public static Node mapValues(Node node, UnaryOperator<Node> change) {
    if (node instanceof Node.Sequence list) {
      return new Node.Sequence(list.position(), list.items().stream().map(change).toList());
    }
    if (node instanceof Node.Mapping mapping) {
      return new Node.Mapping(
          mapping.position(),
          mapping.entries().stream()
              .map(entry -> new Node.Entry(entry.key(), change.apply(entry.value())))
              .toList());
    }
    return node;
  }

  /** A copy with every scalar changed, at any depth, and keys too. */
  public static Node mapScalars(Node node, UnaryOperator<Node.Scalar> change) {
    if (node instanceof Node.Mapping mapping) {
      return new Node.Mapping(
          mapping.position(),
          mapping.entries().stream()
              .map(
                  entry ->
                      new Node.Entry(change.apply(entry.key()), mapScalars(entry.value(), change)))
              .toList());
    }
    return node instanceof Node.Scalar scalar
        ? change.apply(scalar)
        : mapValues(node, item -> mapScalars(item, change));
  }

  /** Runs a step that knows no place, and puts its {@link IllegalArgumentException} at a node. */
  public static <T> T at(Node node, Supplier<T> step) {
    try {
      return step.get();
    } catch (InvalidInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(node.position(), String.valueOf(e.getMessage()));
    }
  }

  /** A few words for a node in an error message, such as {@code "abc"} or {@code a list}. */
  public static String describe(Node node) {
    if (node instanceof Node.Scalar scalar) {
      String text = scalar.text();
      if (scalar.isNull()) {
        return text.isEmpty() ? "empty" : text;
      }
      return JsonWriter.quoted(Words.shorten(text, MAX_SHOWN));
    }
    if (node instanceof Node.Value typed) {
      Object value = typed.value();
      if (value instanceof Message message) {
        return "a " + message.getDescriptorForType().getFullName();
      }
      if (value instanceof EnumValueDescriptor constant) {
        return constant.getType().getFullName() + "." + constant.getName();
      }
      return value instanceof ByteString ? "bytes" : "a " + value.getClass().getName();
    }
    return node instanceof Node.Mapping ? "a mapping" : "a list";
  }

  /** The complaint that a node is not what it must be. */
  public static InvalidInputException mismatch(Node node, String what, String expected) {
    return new InvalidInputException(
        node.position(), what + " must be " + expected + ", not " + describe(node));
  }

  private static String range(Number min, Number max) {
    boolean open = max.doubleValue() >= Long.MAX_VALUE;
    return open ? " of " + brief(min) + " or more" : " from " + brief(min) + " to " + brief(max);
  }

  private static String brief(Number number) {
    return number.toString().replaceFirst("\\.0$", "");
  }

  /** A copy in which every node stands at one position. */
  public static Node placedAt(Position position, Node node) {
    if (node instanceof Node.Scalar scalar) {
      return new Node.Scalar(position, scalar.text(), scalar.kind());
    }
    if (node instanceof Node.Value typed) {
      return new Node.Value(position, typed.value());
    }
    if (node instanceof Node.Sequence list) {
      return new Node.Sequence(
          position, list.items().stream().map(item -> placedAt(position, item)).toList());
    }
    List<Node.Entry> entries = new ArrayList<>();
    for (Node.Entry entry : ((Node.Mapping) node).entries()) {
      entries.add(
          new Node.Entry(
              (Node.Scalar) placedAt(position, entry.key()), placedAt(position, entry.value())));
    }
    return new Node.Mapping(position, entries);
  }
}
