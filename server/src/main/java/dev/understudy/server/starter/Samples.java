package dev.understudy.server.starter;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import dev.understudy.message.WellKnownTypes;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Makes a message with a plain, recognisable value in every field that can have one. */
final class Samples {
  /** Some schemas reach most of their types from every reply. */
  private static final int MAX_VALUES = 2000;

  static final int MAX_DEPTH = 12;

  // The enclosing messages: those that get every field, and those that get only required ones.
  private final Set<Descriptor> filling = new HashSet<>();
  private final Set<Descriptor> minimal = new HashSet<>();
  private final int levels;
  private int values;

  private Samples(int levels) {
    this.levels = levels;
  }

  /**
   * A sample in protobuf's JSON form, as maps and lists. It has the first field of each oneof, and
   * stops where a type holds itself. A sample over the size limit loses its deepest levels.
   */
  static Object of(Descriptor type, int depth) {
    for (int levels = depth; ; levels--) {
      Samples samples = new Samples(levels);
      Object sample = samples.message(type, "text");
      if (samples.values <= MAX_VALUES || levels == 1) {
        return sample;
      }
    }
  }

  private Object message(Descriptor type, String name) {
    if (WellKnownTypes.hasJsonForm(type)) {
      return wellKnown(type, name);
    }
    boolean full =
        !filling.contains(type)
            && minimal.isEmpty()
            && filling.size() < levels
            && (values <= MAX_VALUES || levels == 1);
    Set<Descriptor> enclosing = full ? filling : minimal;
    if (!enclosing.add(type)) {
      // A type that requires itself has no valid value at all.
      return Map.of();
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    for (FieldDescriptor field : type.getFields()) {
      OneofDescriptor oneof = field.getRealContainingOneof();
      if (field.isRequired() || (full && (oneof == null || oneof.getField(0).equals(field)))) {
        fields.put(field.getName(), field(field));
      }
    }
    enclosing.remove(type);
    return fields;
  }

  private Object field(FieldDescriptor field) {
    values++;
    if (field.isMapField()) {
      Descriptor entry = field.getMessageType();
      return Map.of(
          String.valueOf(element(entry.findFieldByNumber(1), "key")),
          element(entry.findFieldByNumber(2), "value"));
    }
    Object element = element(field, field.getName());
    return field.isRepeated() ? List.of(element) : element;
  }

  private Object element(FieldDescriptor field, String name) {
    return switch (field.getJavaType()) {
      case STRING -> name.replace('_', ' ');
      case BOOLEAN -> true;
      case INT, LONG -> 1;
      case FLOAT, DOUBLE -> 1.5;
      case BYTE_STRING -> Base64.getEncoder().encodeToString(name.getBytes(StandardCharsets.UTF_8));
      case ENUM -> constant(field.getEnumType());
      case MESSAGE -> message(field.getMessageType(), name);
    };
  }

  /** Zero usually means "unspecified", and would not show in a reply. */
  private static Object constant(EnumDescriptor type) {
    if (type.getFullName().equals("google.protobuf.NullValue")) {
      return 0;
    }
    return type.getValues().stream()
        .filter(value -> value.getNumber() != 0)
        .findFirst()
        .orElse(type.getValues().get(0))
        .getName();
  }

  private Object wellKnown(Descriptor type, String name) {
    return switch (type.getName()) {
      case "Timestamp" -> "2026-01-02T03:04:05Z";
      case "Duration" -> "1.5s";
      case "FieldMask" -> "name";
      case "Value" -> "value";
      case "ListValue" -> List.of("value");
      case "Struct" -> Map.of("key", "value");
      case "Any" ->
          new TreeMap<>(
              Map.of("@type", "type.googleapis.com/google.rpc.ErrorInfo", "reason", "SAMPLE"));
      default -> element(type.getFields().get(0), name);
    };
  }
}
