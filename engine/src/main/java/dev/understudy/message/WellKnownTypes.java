package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.MessageOrBuilder;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import org.jspecify.annotations.Nullable;

/** The types of {@code google.protobuf} that have a written form of their own. */
@Internal
public final class WellKnownTypes {
  /** How a message type is written. */
  enum Form {
    FIELDS,
    ANY,
    TIMESTAMP,
    DURATION,
    FIELD_MASK,
    WRAPPER,
    STRUCT,
    LIST,
    VALUE
  }

  /** The key of an Any's type URL. */
  static final String TYPE_KEY = "@type";

  /** The key under which any message can be given as its encoding, in base64. */
  static final String WIRE_KEY = "@wire";

  private WellKnownTypes() {}

  /**
   * Whether a type is written as something other than a mapping of its fields: Any, Timestamp,
   * Duration, FieldMask, Struct, Value, ListValue and the wrappers, from whichever copy of their
   * files.
   */
  public static boolean hasJsonForm(Descriptor type) {
    return formOf(type) != Form.FIELDS;
  }

  /** What an Any holds, or null if its URL names no loaded type or its bytes do not decode. */
  public static @Nullable DynamicMessage unpack(MessageOrBuilder any, Schema schema) {
    return Anys.unpack(any, schema);
  }

  static Form formOf(Descriptor type) {
    return switch (type.getFullName()) {
      case "google.protobuf.Any" -> shaped(Form.ANY, type, JavaType.STRING, JavaType.BYTE_STRING);
      case "google.protobuf.Timestamp" -> shaped(Form.TIMESTAMP, type, JavaType.LONG, JavaType.INT);
      case "google.protobuf.Duration" -> shaped(Form.DURATION, type, JavaType.LONG, JavaType.INT);
      case "google.protobuf.FieldMask" -> shaped(Form.FIELD_MASK, type, JavaType.STRING);
      case "google.protobuf.Struct" -> shaped(Form.STRUCT, type, JavaType.MESSAGE);
      case "google.protobuf.ListValue" -> shaped(Form.LIST, type, JavaType.MESSAGE);
      case "google.protobuf.Value" ->
          shaped(
              Form.VALUE,
              type,
              JavaType.ENUM,
              JavaType.DOUBLE,
              JavaType.STRING,
              JavaType.BOOLEAN,
              JavaType.MESSAGE,
              JavaType.MESSAGE);
      case "google.protobuf.DoubleValue",
          "google.protobuf.FloatValue",
          "google.protobuf.Int64Value",
          "google.protobuf.UInt64Value",
          "google.protobuf.Int32Value",
          "google.protobuf.UInt32Value",
          "google.protobuf.BoolValue",
          "google.protobuf.StringValue",
          "google.protobuf.BytesValue" ->
          type.findFieldByNumber(1) == null ? Form.FIELDS : Form.WRAPPER;
      default -> Form.FIELDS;
    };
  }

  static boolean isNullValue(FieldDescriptor field) {
    return field.getJavaType() == JavaType.ENUM
        && field.getEnumType().getFullName().equals("google.protobuf.NullValue");
  }

  static Object get(MessageOrBuilder message, int number) {
    return message.getField(message.getDescriptorForType().findFieldByNumber(number));
  }

  /** A type that has a well-known name but other fields is an ordinary message. */
  private static Form shaped(Form form, Descriptor type, JavaType... fields) {
    for (int i = 0; i < fields.length; i++) {
      FieldDescriptor field = type.findFieldByNumber(i + 1);
      if (field == null || field.getJavaType() != fields[i]) {
        return Form.FIELDS;
      }
    }
    return form;
  }
}
