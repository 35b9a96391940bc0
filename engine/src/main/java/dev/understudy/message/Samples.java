package dev.understudy.message;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.document.Node;
import dev.understudy.schema.Schema;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Makes a message that shows the shape of a type. It stops where a type holds itself. */
@Internal
public abstract sealed class Samples {
  /** The most levels that are worth asking of {@link #reply}. */
  public static final int MAX_DEPTH = 12;

  /** The messages that the walk is inside, outermost first. */
  final List<Descriptor> enclosing = new ArrayList<>();

  private Samples() {}

  /**
   * A reply that says that all went well and that no page follows, with a plain, recognisable value
   * in every other field. It is in protobuf's JSON form, as maps and lists. One over the size limit
   * loses its deepest levels.
   */
  public static Object reply(MethodDescriptor method, Schema schema, int depth) {
    Descriptor result = resultOf(method, schema);
    for (int levels = depth; ; levels--) {
      Filled walk = new Filled(levels, result);
      Object sample = walk.message(method.getOutputType(), "text");
      if (walk.isWithinLimit()) {
        return sample;
      }
    }
  }

  /** The type that a client expects in a method's finished operation. */
  private static Descriptor resultOf(MethodDescriptor method, Schema schema) {
    String name =
        schema.option(method.getOptions(), "google.longrunning.operation_info")
                instanceof Message info
            ? String.valueOf(
                info.getField(info.getDescriptorForType().findFieldByName("response_type")))
            : "";
    Descriptor near = schema.findMessage(method.getFile().getPackage() + "." + name);
    return requireNonNullElse(
        near != null ? near : schema.findMessage(name), Empty.getDescriptor());
  }

  /** A message to fill in: every field at its default, with one item in each list. */
  public static Node blank(Descriptor type, MessagePrinter printer) {
    return printer.withDefaults().toNode(new Blank().message(type));
  }

  /** A value for each wanted field, but of a oneof only for the first. */
  final Map<FieldDescriptor, Object> fields(Descriptor type, Predicate<FieldDescriptor> wanted) {
    Map<FieldDescriptor, Object> fields = new LinkedHashMap<>();
    Set<OneofDescriptor> chosen = new HashSet<>();
    enclosing.add(type);
    for (FieldDescriptor field : type.getFields()) {
      OneofDescriptor oneof = field.getRealContainingOneof();
      if (!chosen.contains(oneof) && wanted.test(field)) {
        Object value = value(field);
        fields.put(field, field.isRepeated() && !field.isMapField() ? List.of(value) : value);
        if (oneof != null) {
          chosen.add(oneof);
        }
      }
    }
    enclosing.remove(enclosing.size() - 1);
    return fields;
  }

  /** The value of a field, or of a list's one item. */
  abstract Object value(FieldDescriptor field);

  private static final class Blank extends Samples {
    private static final int MAX_LEVELS = 4;

    /** These have no JSON form while empty. */
    private static final Set<String> LEFT_OUT =
        Set.of("google.protobuf.Any", "google.protobuf.Value");

    private int messagesLeft = 100;

    DynamicMessage message(Descriptor type) {
      DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
      if (!type.getFullName().matches("google\\.protobuf\\.(FieldMask|Struct|ListValue)")) {
        fields(type, this::fits).forEach(message::setField);
      }
      return message.buildPartial();
    }

    @Override
    Object value(FieldDescriptor field) {
      return switch (field.getJavaType()) {
        case MESSAGE -> message(field.getMessageType());
        case ENUM -> field.getEnumType().getValues().get(0);
        case STRING -> "";
        case BYTE_STRING -> ByteString.EMPTY;
        case BOOLEAN -> false;
        case INT -> 0;
        case LONG -> 0L;
        case FLOAT -> 0f;
        case DOUBLE -> 0d;
      };
    }

    private boolean fits(FieldDescriptor field) {
      if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
        return true;
      }
      Descriptor type = field.getMessageType();
      return !field.isMapField()
          && !enclosing.contains(type)
          && !LEFT_OUT.contains(type.getFullName())
          && (field.isRequired() || enclosing.size() < MAX_LEVELS)
          && messagesLeft-- > 0;
    }
  }

  private static final class Filled extends Samples {
    /** Some schemas reach most of their types from every reply. */
    private static final int MAX_VALUES = 2000;

    private final int levels;
    private final Descriptor result;
    private int values;

    /** How many of the enclosing messages get every field. Those inside get only required ones. */
    private int fullLevels;

    Filled(int levels, Descriptor result) {
      this.result = result;
      this.levels = levels;
    }

    boolean isWithinLimit() {
      return values <= MAX_VALUES || levels == 1;
    }

    Object message(Descriptor type, String name) {
      if (WellKnownTypes.hasJsonForm(type)) {
        return wellKnown(type, name);
      }
      if (type.getFullName().equals("google.rpc.Status")) {
        return Map.of();
      }
      if (type.getFullName().equals("google.longrunning.Operation") && !enclosing.contains(type)) {
        return operation(type);
      }
      int depth = enclosing.size();
      Map<String, Object> json = new LinkedHashMap<>();
      if (depth == fullLevels && depth < levels && !enclosing.contains(type) && isWithinLimit()) {
        fullLevels++;
        fields(type, field -> field.isRequired() || !GoodNews.wouldSpoil(field))
            .forEach((field, value) -> json.put(field.getName(), value));
        fullLevels--;
      } else if (enclosing.lastIndexOf(type) < fullLevels) {
        // The condition ends the walk of a type that requires itself, and so has no valid value.
        fields(type, FieldDescriptor::isRequired)
            .forEach((field, value) -> json.put(field.getName(), value));
      }
      return json;
    }

    private Object operation(Descriptor type) {
      Map<Object, Object> response =
          new LinkedHashMap<>(Map.of("@type", "type.googleapis.com/" + result.getFullName()));
      if (!result.equals(type)) {
        Object fields =
            new Filled(Math.max(1, Math.min(3, levels - 1)), Empty.getDescriptor())
                .message(result, "text");
        response.putAll(
            fields instanceof Map<?, ?> map && !WellKnownTypes.hasJsonForm(result)
                ? map
                : Map.of("value", fields));
      }
      return ImmutableMap.of(
          "name",
          "operations/1",
          "done",
          true,
          "response",
          result.equals(type) ? Map.of() : response);
    }

    @Override
    Object value(FieldDescriptor field) {
      values++;
      if (!field.isMapField()) {
        return element(field, field.getName());
      }
      Descriptor entry = field.getMessageType();
      return Map.of(
          String.valueOf(element(entry.findFieldByNumber(1), "key")),
          element(entry.findFieldByNumber(2), "value"));
    }

    private Object element(FieldDescriptor field, String name) {
      return switch (field.getJavaType()) {
        case STRING -> GoodNews.text(field, name.replace('_', ' '));
        case BOOLEAN -> true;
        case INT, LONG -> GoodNews.number(field, 1);
        case FLOAT, DOUBLE -> 1.5;
        case BYTE_STRING ->
            Base64.getEncoder().encodeToString(name.getBytes(StandardCharsets.UTF_8));
        case ENUM -> WellKnownTypes.isNullValue(field) ? 0 : GoodNews.constant(field.getEnumType());
        case MESSAGE -> message(field.getMessageType(), name);
      };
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
}
