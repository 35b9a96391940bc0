package dev.understudy.server.admin;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.WellKnownTypes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Messages as JSON that a client with no schema can turn into its language's values. Every object
 * has one key, which says what it holds, so no user's data can be taken for a tag.
 */
record TaggedJson(MessagePrinter printer) {
  Object message(Message message) {
    if (WellKnownTypes.hasJsonForm(message.getDescriptorForType())) {
      FieldDescriptor first = message.getDescriptorForType().getFields().get(0);
      boolean isWrapper =
          message.getDescriptorForType().getFields().size() == 1 && first.getName().equals("value");
      return isWrapper
          ? element(first, message.getField(first))
          : Map.of("json", printer.toNode(message));
    }
    List<Object> fields = new ArrayList<>();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (!field.hasPresence() || message.hasField(field)) {
        fields.add(
            List.of(field.getName(), field.getJsonName(), field(field, message.getField(field))));
      }
    }
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (field.isExtension()) {
                String name = "[" + field.getFullName() + "]";
                fields.add(List.of(name, name, field(field, value)));
              }
            });
    return Map.of("fields", fields);
  }

  private Object field(FieldDescriptor field, Object value) {
    if (!(value instanceof List<?> items)) {
      return element(field, value);
    }
    return field.isMapField()
        ? Map.of("map", items.stream().map(entry -> pair((Message) entry)).toList())
        : items.stream().map(item -> element(field, item)).toList();
  }

  private List<Object> pair(Message entry) {
    return entry.getDescriptorForType().getFields().stream()
        .map(part -> element(part, entry.getField(part)))
        .toList();
  }

  private Object element(FieldDescriptor field, Object value) {
    return switch (field.getJavaType()) {
      case MESSAGE -> message((Message) value);
      case LONG -> Map.of("int64", printer.elementToNode(field, value));
      case FLOAT, DOUBLE -> Map.of("float", printer.elementToNode(field, value));
      case BYTE_STRING -> Map.of("bytes", printer.elementToNode(field, value));
      case INT, BOOLEAN, STRING, ENUM -> printer.elementToNode(field, value);
    };
  }
}
