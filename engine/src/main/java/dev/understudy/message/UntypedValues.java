package dev.understudy.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Messages as maps, lists and the JDK's own value types. */
final class UntypedValues {
  private final Schema schema;
  private final FieldNames names;
  private final MessagePrinter printer;

  UntypedValues(Schema schema, FieldNames names) {
    this.schema = schema;
    this.names = names;
    this.printer = new MessagePrinter(schema);
  }

  /** A map of its fields or, for a well-known type, the value that it stands for. */
  @Nullable Object message(Message message) {
    return message(message, 0);
  }

  /** A map, even for a type such as Timestamp that stands for something else. */
  Object map(Message message) {
    return message(message) instanceof Map<?, ?> map ? map : fields(message, 0);
  }

  @Nullable Object field(FieldDescriptor field, Object value) {
    return field(field, value, 0);
  }

  @Nullable Object element(FieldDescriptor field, Object value) {
    return element(field, value, 0);
  }

  private @Nullable Object message(Message message, int depth) {
    Descriptor type = message.getDescriptorForType();
    Object value =
        switch (WellKnownTypes.formOf(type)) {
          case FIELDS -> fields(message, depth);
          case WRAPPER -> element(type.findFieldByNumber(1), WellKnownTypes.get(message, 1), depth);
          case TIMESTAMP -> Times.toInstant(message);
          case DURATION -> Times.toDuration(message);
          case ANY -> depth < MessagePrinter.MAX_DEPTH ? any(message, depth) : null;
          default -> null;
        };
    return value != null ? value : printed(printer.toNode(message));
  }

  private Map<String, @Nullable Object> fields(Message message, int depth) {
    Map<String, @Nullable Object> map = new FieldMap<>(names, message.getDescriptorForType());
    Fields.withDefaults(message)
        .forEach((field, value) -> map.put(names.keyOf(field, true), field(field, value, depth)));
    return map;
  }

  private @Nullable Object any(Message any, int depth) {
    Message content = Anys.unpack(any, schema);
    if (content == null) {
      return null;
    }
    Map<String, @Nullable Object> map = new FieldMap<>(names, content.getDescriptorForType());
    map.put(WellKnownTypes.TYPE_KEY, WellKnownTypes.get(any, 1));
    if (WellKnownTypes.hasJsonForm(content.getDescriptorForType())) {
      map.put("value", message(content, depth + 1));
    } else {
      map.putAll(fields(content, depth));
    }
    return map;
  }

  private @Nullable Object field(FieldDescriptor field, Object value, int depth) {
    if (!field.isRepeated()) {
      return element(field, value, depth);
    }
    if (!field.isMapField()) {
      List<@Nullable Object> list = new ArrayList<>();
      ((List<?>) value).forEach(item -> list.add(element(field, item, depth)));
      return list;
    }
    FieldDescriptor keyField = field.getMessageType().findFieldByNumber(1);
    FieldDescriptor valueField = field.getMessageType().findFieldByNumber(2);
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (Object item : (List<?>) value) {
      Message pair = (Message) item;
      map.put(
          element(keyField, pair.getField(keyField), depth),
          element(valueField, pair.getField(valueField), depth));
    }
    return map;
  }

  private @Nullable Object element(FieldDescriptor field, Object value, int depth) {
    return switch (field.getJavaType()) {
      case INT, LONG -> Fields.integer(field, (Number) value);
      case BYTE_STRING -> ((ByteString) value).toByteArray();
      case MESSAGE -> message((Message) value, depth + 1);
      case ENUM -> {
        EnumValueDescriptor constant = (EnumValueDescriptor) value;
        if (!Enums.isDeclared(constant)) {
          yield constant.getNumber();
        }
        yield WellKnownTypes.isNullValue(field) ? null : constant.getName();
      }
      default -> value;
    };
  }

  private static @Nullable Object printed(Node node) {
    if (node instanceof Node.Mapping mapping) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      mapping.entries().forEach(entry -> map.put(entry.key().text(), printed(entry.value())));
      return map;
    }
    if (node instanceof Node.Sequence sequence) {
      List<@Nullable Object> list = new ArrayList<>();
      sequence.items().forEach(item -> list.add(printed(item)));
      return list;
    }
    String text = Scalars.text(node);
    return switch (Values.kindOf(node)) {
      case Values.NULL -> null;
      case Values.NUMBER -> Double.valueOf(text);
      case Values.BOOL -> Boolean.valueOf(text);
      default -> text;
    };
  }
}
