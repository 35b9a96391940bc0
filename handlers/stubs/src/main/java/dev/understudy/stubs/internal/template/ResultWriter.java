package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Message;
import dev.cel.common.types.CelType;
import dev.cel.common.values.CelByteString;
import dev.cel.common.values.NullValue;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.schema.Schema;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The way from CEL into messages: turns what an expression yields into a node that suits its
 * destination, or into text. All of it is data, in which no key has a meaning of its own but the
 * {@code @type} of an Any.
 */
record ResultWriter(Schema schema, MessageReader reader, Position position) {
  /** The target is null where it can be known only from the finished node. */
  Node toNode(Object value, @Nullable Destination target) {
    if (value instanceof Optional<?> optional) {
      return optional.isPresent() ? toNode(optional.get(), target) : Destination.UNSET;
    }
    if (value instanceof FieldValue held) {
      Node node = carried(held, target);
      return held.isSet || target == null ? node : target.forUnset(node, reader);
    }
    if (value instanceof NullValue) {
      return Nodes.from(null, position);
    }
    if (target != null && target.isText()) {
      return quoted(toText(value));
    }
    if (value instanceof Collection<?> list) {
      Destination each = target == null ? null : target.item();
      return new Node.Sequence(position, list.stream().map(item -> toNode(item, each)).toList());
    }
    if (value instanceof Map<?, ?> map) {
      return mapping(map, target);
    }
    if (value instanceof CelType type) {
      return quoted(type.parameters().isEmpty() ? type.name() : type.parameters().get(0).name());
    }
    return Nodes.from(value instanceof CelByteString bytes ? bytes.toByteArray() : value, position);
  }

  /** Scalars as a person would write them, bytes as base64, and the rest as JSON. */
  String toText(Object value) {
    if (value instanceof String text) {
      return text;
    }
    Node node = printable(value);
    return node instanceof Node.Scalar scalar ? scalar.text() : Documents.toJson(node);
  }

  private Node carried(FieldValue held, @Nullable Destination target) {
    if (held.original instanceof EnumValueDescriptor constant) {
      return constant(constant, target);
    }
    Descriptor wanted = target == null ? null : target.messageType();
    if (held.original instanceof Message message
        && wanted != null
        && (isAny(wanted)
            || wanted.getFullName().equals(message.getDescriptorForType().getFullName()))) {
      return new Node.Value(position, message);
    }
    Object plain = held.plain();
    if (!(plain instanceof FieldValue message)) {
      return toNode(plain, target);
    }
    if (target != null && target.isText()) {
      return quoted(toText(message));
    }
    return target != null && target.isFreeForm()
        ? toNode(asData(printable(message)), target)
        : new Node.Value(position, message.original);
  }

  private Node constant(EnumValueDescriptor constant, @Nullable Destination target) {
    if (target == null) {
      return new Node.Value(position, constant);
    }
    if (target.isFreeForm()
        && constant.getType().getFullName().equals("google.protobuf.NullValue")) {
      return Nodes.from(null, position);
    }
    FieldDescriptor field = target.single();
    if (field == null || field.getJavaType() != JavaType.ENUM) {
      return target.isText() || (target.isFreeForm() && EnumNames.isDeclared(constant))
          ? quoted(EnumNames.text(constant))
          : Nodes.from(constant.getNumber(), position);
    }
    EnumDescriptor type = field.getEnumType();
    EnumValueDescriptor same =
        type.getFullName().equals(constant.getType().getFullName())
            ? constant
            : EnumNames.counterpart(constant, type);
    if (same == null) {
      throw new InvalidInputException(
          position,
          "%s has no value %s, as %s has; choose one with ?:, or copy the number with int()"
              .formatted(
                  type.getFullName(), EnumNames.text(constant), constant.getType().getFullName()));
    }
    return new Node.Value(position, same);
  }

  private Node mapping(Map<?, ?> map, @Nullable Destination target) {
    FieldDescriptor pairs = target == null ? null : target.pairs();
    if (target != null && pairs != null) {
      Destination keys = new Destination.Element(pairs.getMessageType().findFieldByNumber(1));
      Destination values = new Destination.Element(pairs.getMessageType().findFieldByNumber(2));
      return target.asData(entries(map, keys, key -> values), reader);
    }
    Descriptor type = target == null ? null : target.messageType();
    Object url = type != null && isAny(type) ? map.get("@type") : null;
    Descriptor content = url == null ? type : reader.anyType(quoted(toText(url)));
    return entries(
        map,
        null,
        key -> {
          if (content == null && key.text().equals("@wire")) {
            throw new InvalidInputException(
                position, "the key \"@wire\" cannot go where the type is not known");
          }
          if (content == null || (url != null && key.text().equals("@type"))) {
            return null;
          }
          return url != null
                  && key.text().equals("value")
                  && (WellKnownTypes.hasJsonForm(content) || content.getFields().isEmpty())
              ? new Destination.Whole(content)
              : new Destination.Field(reader.field(content, key));
        });
  }

  private Node.Mapping entries(
      Map<?, ?> map,
      @Nullable Destination keys,
      Function<Node.Scalar, @Nullable Destination> values) {
    List<Node.Entry> entries = new ArrayList<>(map.size());
    map.forEach(
        (given, value) -> {
          Node.Scalar key =
              keys != null && toNode(given, keys) instanceof Node.Scalar typed
                  ? typed
                  : quoted(toText(given));
          entries.add(new Node.Entry(key, toNode(value, values.apply(key))));
        });
    return Destination.withoutUnset(position, entries);
  }

  private Node printable(Object value) {
    if (value instanceof Optional<?> optional) {
      return printable(optional.isPresent() ? optional.get() : NullValue.NULL_VALUE);
    }
    if (value instanceof FieldValue held) {
      if (held.original instanceof EnumValueDescriptor constant) {
        return quoted(EnumNames.text(constant));
      }
      Object plain = held.plain();
      return plain instanceof FieldValue message
          ? new MessagePrinter(schema).toNode((Message) message.original)
          : printable(plain);
    }
    if (value instanceof Collection<?> list) {
      return new Node.Sequence(position, list.stream().map(this::printable).toList());
    }
    if (value instanceof Map<?, ?> map) {
      return new Node.Mapping(
          position,
          map.entrySet().stream()
              .map(
                  entry ->
                      new Node.Entry(quoted(toText(entry.getKey())), printable(entry.getValue())))
              .toList());
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      BigDecimal decimal = BigDecimal.valueOf(number).stripTrailingZeros();
      return new Node.Scalar(
          position,
          Math.abs(decimal.scale()) <= 20 ? decimal.toPlainString() : number.toString(),
          Node.Kind.PLAIN);
    }
    if (value instanceof CelByteString bytes) {
      return quoted(Base64.getEncoder().encodeToString(bytes.toByteArray()));
    }
    if (value instanceof Duration length) {
      BigDecimal seconds =
          BigDecimal.valueOf(length.getSeconds()).add(BigDecimal.valueOf(length.getNano(), 9));
      return quoted(seconds.stripTrailingZeros().toPlainString() + "s");
    }
    return value instanceof Instant || value instanceof Double
        ? quoted(value.toString())
        : toNode(value, null);
  }

  /** Printed JSON as CEL would hold it. */
  private static Object asData(Node node) {
    if (node instanceof Node.Mapping mapping) {
      Map<String, Object> map = new LinkedHashMap<>();
      mapping.entries().forEach(entry -> map.put(entry.key().text(), asData(entry.value())));
      return map;
    }
    return node instanceof Node.Sequence list
        ? list.items().stream().map(ResultWriter::asData).toList()
        : node;
  }

  private static boolean isAny(Descriptor type) {
    return type.getFullName().equals("google.protobuf.Any");
  }

  private Node.Scalar quoted(String text) {
    return new Node.Scalar(position, text, Node.Kind.QUOTED);
  }
}
