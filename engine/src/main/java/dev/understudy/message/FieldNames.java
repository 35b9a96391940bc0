package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The keys by which fields are written. Safe from any thread. */
final class FieldNames {
  private static final int MAX_LISTED = 12;

  private final Schema schema;
  private final Map<Descriptor, Map<String, FieldDescriptor>> byType = new ConcurrentHashMap<>();

  FieldNames(Schema schema) {
    this.schema = schema;
  }

  @Nullable FieldDescriptor find(Descriptor type, String key) {
    Map<String, FieldDescriptor> fields = byType.get(type);
    return (fields != null ? fields : byType.computeIfAbsent(type, this::index)).get(key);
  }

  FieldDescriptor require(Descriptor type, Node.Scalar key) {
    FieldDescriptor field = find(type, key.text());
    if (field == null) {
      throw new InvalidInputException(
          key.position(),
          "no field " + Nodes.describe(key) + " in " + type.getName() + advice(type, key.text()));
    }
    return field;
  }

  /** The key to print: the preferred spelling, unless another field answers to it. */
  String keyOf(FieldDescriptor field, boolean protoName) {
    if (field.isExtension()) {
      return nameOf(field);
    }
    String preferred = protoName ? field.getName() : field.getJsonName();
    if (field.equals(find(field.getContainingType(), preferred))) {
      return preferred;
    }
    return protoName ? field.getJsonName() : field.getName();
  }

  /** What to say after "no such field". */
  String advice(Descriptor type, String key) {
    for (String reserved : type.toProto().getReservedNameList()) {
      String gap = schema.gaps().get(type.getFullName() + "." + reserved);
      String first = key.split("\\.", -1)[0];
      if (gap != null && (first.equals(reserved) || first.equals(camelCase(reserved)))) {
        return "; it can only pass as unknown data: " + gap;
      }
    }
    List<String> names = new ArrayList<>();
    type.getFields().forEach(field -> names.add(field.getName()));
    for (FieldDescriptor extension : extensionsOf(type)) {
      if (key.equals(extension.getName()) || key.equals("[" + extension.getName() + "]")) {
        return "; did you mean \"" + nameOf(extension) + "\"?";
      }
      names.add(nameOf(extension));
    }
    int colon = key.indexOf(':');
    if (colon > 0 && find(type, key.substring(0, colon)) != null) {
      return "; put a space after the colon";
    }
    int dot = key.indexOf('.');
    if (dot > 0 && find(type, key.substring(0, dot)) != null) {
      return "; nest the names, as in "
          + key.substring(0, dot)
          + ": {"
          + key.substring(dot + 1)
          + ": ...}";
    }
    if (type.getRealOneofs().stream().anyMatch(oneof -> oneof.getName().equals(key))) {
      return "; that is a oneof, so give one of its fields in its place";
    }
    List<String> spellings = new ArrayList<>(names);
    type.getFields().forEach(field -> spellings.add(field.getJsonName()));
    String suggestion = Suggestions.didYouMean(key, spellings);
    if (!suggestion.isEmpty()) {
      return suggestion;
    }
    if (names.isEmpty()) {
      return "; it has no fields";
    }
    return "; its fields are " + Words.list(names, MAX_LISTED);
  }

  /** A field as error messages call it: {@code "title" in Book}. */
  static String label(FieldDescriptor field) {
    Descriptor owner = field.getContainingType();
    if (owner.getOptions().getMapEntry() && owner.getContainingType() != null) {
      for (FieldDescriptor map : owner.getContainingType().getFields()) {
        if (map.isMapField() && map.getMessageType().equals(owner)) {
          return "a " + field.getName() + " of " + label(map);
        }
      }
    }
    return "\"" + nameOf(field) + "\" in " + owner.getName();
  }

  static String camelCase(String name) {
    StringBuilder camel = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c != '_') {
        camel.append(i > 0 && name.charAt(i - 1) == '_' ? Character.toUpperCase(c) : c);
      }
    }
    return camel.toString();
  }

  static String snakeCase(String name) {
    StringBuilder snake = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      snake.append(c >= 'A' && c <= 'Z' ? "_" + Character.toLowerCase(c) : c);
    }
    return snake.toString();
  }

  static String nameOf(FieldDescriptor field) {
    return field.isExtension() ? "[" + field.getFullName() + "]" : field.getName();
  }

  private List<FieldDescriptor> extensionsOf(Descriptor type) {
    if (!type.isExtendable()) {
      return List.of();
    }
    return schema.extensionsOf(type).stream()
        .filter(extension -> extension.getContainingType().equals(type))
        .toList();
  }

  /** Where spellings collide, JSON names win, as in protobuf's JSON; then those of the .proto. */
  private Map<String, FieldDescriptor> index(Descriptor type) {
    Map<String, FieldDescriptor> keys = new HashMap<>();
    for (FieldDescriptor field : type.getFields()) {
      if (field.getName().equals(field.getJsonName()) || !keys.containsKey(field.getJsonName())) {
        keys.put(field.getJsonName(), field);
      }
    }
    type.getFields().forEach(field -> keys.putIfAbsent(field.getName(), field));
    extensionsOf(type).forEach(extension -> keys.putIfAbsent(nameOf(extension), extension));
    for (FieldDescriptor field : type.getFields()) {
      String name = field.getName();
      boolean upperCase = name.equals(name.toUpperCase(Locale.ROOT));
      String lowered =
          upperCase
              ? name.toLowerCase(Locale.ROOT)
              : Character.toLowerCase(name.charAt(0)) + name.substring(1);
      keys.putIfAbsent(camelCase(lowered), field);
      keys.putIfAbsent(snakeCase(camelCase(lowered)), field);
      if (field.getType() == FieldDescriptor.Type.GROUP
          && field.getMessageType().getName().equalsIgnoreCase(name)) {
        keys.putIfAbsent(field.getMessageType().getName(), field);
      }
    }
    return keys;
  }
}
