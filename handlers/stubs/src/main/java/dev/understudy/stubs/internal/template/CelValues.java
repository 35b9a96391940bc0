package dev.understudy.stubs.internal.template;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.cel.common.values.CelByteString;
import dev.cel.common.values.NullValue;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns what CEL yields into nodes, to be read by a field's type, or into text. */
final class CelValues {
  private final Schema schema;
  private final Position position;

  CelValues(Schema schema, Position position) {
    this.schema = schema;
    this.position = position;
  }

  Node toNode(Object value) {
    if (value instanceof Optional<?> optional) {
      return toNode(optional.isPresent() ? optional.get() : NullValue.NULL_VALUE);
    }
    if (value instanceof Collection<?> list) {
      return new Node.Sequence(position, list.stream().map(this::toNode).toList());
    }
    if (value instanceof Map<?, ?> map) {
      List<Node.Entry> entries = new ArrayList<>(map.size());
      map.forEach(
          (key, inner) -> entries.add(new Node.Entry(quoted(String.valueOf(key)), toNode(inner))));
      return new Node.Mapping(position, entries);
    }
    if (value instanceof CelByteString bytes) {
      return Nodes.from(bytes.toByteArray(), position);
    }
    return Nodes.from(isNull(value) ? null : value, position);
  }

  /** For a string field, which null leaves unset. */
  Node toTextOrNull(Object value, @Nullable FieldDescriptor origin) {
    return isNull(value) ? Nodes.from(null, position) : quoted(toText(value, origin));
  }

  /** Scalars as a person would write them, bytes as base64, and the rest as JSON. */
  String toText(Object value, @Nullable FieldDescriptor origin) {
    if (value instanceof String text) {
      return text;
    }
    if (value instanceof Long number
        && origin != null
        && origin.getType() == FieldDescriptor.Type.ENUM) {
      EnumValueDescriptor named = origin.getEnumType().findValueByNumber(number.intValue());
      return named == null ? number.toString() : named.getName();
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      boolean isFloat = origin != null && origin.getType() == FieldDescriptor.Type.FLOAT;
      String digits = isFloat ? Float.toString(number.floatValue()) : number.toString();
      BigDecimal decimal = new BigDecimal(digits).stripTrailingZeros();
      return Math.abs(decimal.scale()) <= 20 ? decimal.toPlainString() : digits;
    }
    Node node = printable(toNode(value));
    return node instanceof Node.Scalar scalar ? scalar.text() : Documents.toJson(node);
  }

  private Node printable(Node node) {
    if (!(node instanceof Node.Value typed)) {
      return Nodes.mapValues(node, this::printable);
    }
    Object value = typed.value();
    if (value instanceof Message message) {
      return new MessagePrinter(schema).toNode(message);
    }
    if (value instanceof ByteString bytes) {
      return quoted(Base64.getEncoder().encodeToString(bytes.toByteArray()));
    }
    if (value instanceof Duration duration) {
      BigDecimal seconds =
          BigDecimal.valueOf(duration.getSeconds()).add(BigDecimal.valueOf(duration.getNano(), 9));
      return quoted(seconds.stripTrailingZeros().toPlainString() + "s");
    }
    return quoted(value.toString());
  }

  private Node.Scalar quoted(String text) {
    return new Node.Scalar(position, text, Node.Kind.QUOTED);
  }

  private static boolean isNull(Object value) {
    return value instanceof NullValue
        || value instanceof com.google.protobuf.NullValue
        || value.equals(Optional.empty());
  }
}
