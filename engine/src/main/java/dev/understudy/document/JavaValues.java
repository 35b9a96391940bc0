package dev.understudy.document;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.MessageLite;
import com.google.protobuf.ProtocolMessageEnum;
import dev.understudy.document.Node.Kind;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Makes nodes from Java values. */
final class JavaValues {
  private static final int MAX_PLAIN_SCALE = 100;

  private final Position position;

  JavaValues(Position position) {
    this.position = position;
  }

  Node node(@Nullable Object value, int depth) {
    if (value == null) {
      return new Node.Scalar(position, "null", Kind.NULL);
    }
    if (value instanceof Node node) {
      return node;
    }
    if (value instanceof Number || value instanceof Boolean) {
      return new Node.Scalar(position, plainText(value), Kind.PLAIN);
    }
    Object typed = typed(value);
    if (typed != null) {
      return new Node.Value(position, typed);
    }
    if (isText(value)) {
      String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
      return new Node.Scalar(position, text, Kind.QUOTED);
    }
    if (value instanceof Optional<?> optional) {
      return node(optional.orElse(null), depth);
    }
    return Nodes.isJsonTree(value) ? node(JsonTrees.unwrap(value), depth) : container(value, depth);
  }

  private static String plainText(Object value) {
    if (value instanceof BigDecimal exact && Math.abs(exact.scale()) < MAX_PLAIN_SCALE) {
      return exact.toPlainString();
    }
    String text = value.toString();
    // YAML's spellings, because a bare NaN is a string wherever no field gives it a type.
    return switch (text) {
      case "NaN" -> ".nan";
      case "Infinity" -> ".inf";
      case "-Infinity" -> "-.inf";
      default -> text;
    };
  }

  private @Nullable Object typed(Object value) {
    if (value instanceof Message
        || value instanceof EnumValueDescriptor
        || value instanceof ByteString
        || value instanceof Instant
        || value instanceof Duration) {
      return value;
    }
    if (value instanceof Message.Builder builder) {
      return builder.buildPartial();
    }
    if (value instanceof MessageLite || value instanceof MessageLite.Builder) {
      throw invalid(
          "a "
              + value.getClass().getName()
              + " is of protobuf's lite runtime, which keeps no field names; give text, a Map or a"
              + " record, or the message's bytes as Map.of(\"@wire\", message.toByteArray())");
    }
    if (value instanceof ProtocolMessageEnum constant) {
      if (value instanceof Enum<?> named && named.name().equals("UNRECOGNIZED")) {
        throw invalid("UNRECOGNIZED stands for no value; give the enum's number instead");
      }
      return constant.getValueDescriptor();
    }
    if (value instanceof byte[] bytes) {
      return ByteString.copyFrom(bytes);
    }
    if (value instanceof ByteBuffer buffer) {
      return ByteString.copyFrom(buffer.duplicate());
    }
    if (value instanceof OffsetDateTime || value instanceof ZonedDateTime) {
      return Instant.from((Temporal) value);
    }
    return null;
  }

  private static boolean isText(Object value) {
    return value instanceof CharSequence
        || value instanceof Enum<?>
        || value instanceof Character
        || value instanceof UUID
        || value instanceof URI
        || value instanceof Path
        || value instanceof Temporal;
  }

  private Node container(Object value, int depth) {
    if (depth > Documents.MAX_DEPTH) {
      throw invalid(
          "nesting is over the limit of "
              + Documents.MAX_DEPTH
              + " levels; does the value contain itself?");
    }
    if (value instanceof Map<?, ?> map) {
      return mapping(map, depth);
    }
    if (value instanceof Record) {
      return mapping(components(value), depth);
    }
    List<Node> items = new ArrayList<>();
    if (value instanceof Iterable<?> iterable) {
      iterable.forEach(item -> items.add(node(item, depth + 1)));
    } else if (value.getClass().isArray()) {
      for (int i = 0; i < Array.getLength(value); i++) {
        items.add(node(Array.get(value, i), depth + 1));
      }
    } else {
      throw invalid(
          "a "
              + value.getClass().getName()
              + " cannot be used as a value; use a Map, a record, a JsonNode or a message");
    }
    return new Node.Sequence(position, items);
  }

  private Node mapping(Map<?, ?> map, int depth) {
    List<Node.Entry> entries = new ArrayList<>(map.size());
    Set<String> keys = new HashSet<>();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Node given = node(entry.getKey(), depth + 1);
      Node spelt = given instanceof Node.Value typed ? TypedValues.spell(typed) : given;
      if (!(spelt instanceof Node.Scalar key) || key.isNull()) {
        throw invalid("a key must be text, a number or a boolean, not " + Nodes.describe(given));
      }
      if (!keys.add(key.text())) {
        throw invalid("the key " + Nodes.describe(key) + " is given twice; keep one");
      }
      entries.add(new Node.Entry(key, node(entry.getValue(), depth + 1)));
    }
    return new Node.Mapping(position, entries);
  }

  private Map<String, @Nullable Object> components(Object record) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      Method accessor = component.getAccessor();
      try {
        accessor.trySetAccessible();
        values.put(component.getName(), accessor.invoke(record));
      } catch (ReflectiveOperationException e) {
        Throwable cause = e.getCause() == null ? e : e.getCause();
        throw invalid(accessor + " cannot be read: " + cause);
      }
    }
    return values;
  }

  private InvalidInputException invalid(String message) {
    return new InvalidInputException(position, message);
  }
}
