package dev.understudy.stubs.internal.match;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Field values in the form that matchers compare, in which {@code equals} is protobuf's equality.
 * Wrappers are unwrapped; maps and Structs are {@code Map}s; lists, ListValues and FieldMasks are
 * {@code List}s. Null stands for a field that is not set.
 */
final class ComparedValues {
  private ComparedValues() {}

  /** A {@code google.protobuf.Value} that holds null, which is not the same as none. */
  enum JsonNull {
    NULL
  }

  /** An enum value by number alone, so that aliases are equal. */
  record EnumNumber(EnumDescriptor type, int number) implements Comparable<EnumNumber> {
    @Override
    public int compareTo(EnumNumber other) {
      return Integer.compare(number, other.number);
    }

    @Override
    public String toString() {
      EnumValueDescriptor value = type.findValueByNumber(number);
      return value == null ? String.valueOf(number) : value.getName();
    }
  }

  /** A Timestamp or a Duration. Java's own types refuse some values that a client can send. */
  record Time(long seconds, int nanos, Descriptor type) implements Comparable<Time> {
    @Override
    public int compareTo(Time other) {
      int order = Long.compare(seconds, other.seconds);
      return order != 0 ? order : Integer.compare(nanos, other.nanos);
    }

    DynamicMessage toMessage() {
      return DynamicMessage.newBuilder(type)
          .setField(type.findFieldByNumber(1), seconds)
          .setField(type.findFieldByNumber(2), nanos)
          .build();
    }
  }

  static @Nullable Object ofField(Message message, FieldDescriptor field) {
    if (!field.isRepeated()) {
      return field.hasPresence() && !message.hasField(field)
          ? null
          : ofElement(field, message.getField(field));
    }
    List<?> elements = (List<?>) message.getField(field);
    if (!field.isMapField()) {
      return Lists.transform(elements, element -> ofElement(field, element));
    }
    FieldDescriptor key = field.getMessageType().findFieldByNumber(1);
    FieldDescriptor value = field.getMessageType().findFieldByNumber(2);
    Map<Object, Object> map = new LinkedHashMap<>();
    for (Object element : elements) {
      Message entry = (Message) element;
      map.put(ofElement(key, entry.getField(key)), ofElement(value, entry.getField(value)));
    }
    return map;
  }

  /** A singular value, or one element of a list. */
  static Object ofElement(FieldDescriptor field, Object value) {
    return switch (field.getType()) {
      case INT32, SINT32, SFIXED32 -> ((Integer) value).longValue();
      case UINT32, FIXED32 -> Integer.toUnsignedLong((Integer) value);
      case UINT64, FIXED64 -> UnsignedLong.fromLongBits((Long) value);
      // Adding zero turns -0.0 into 0.0, which boxed floats would hold to be different.
      case FLOAT -> Float.valueOf((Float) value + 0.0f);
      case DOUBLE -> Double.valueOf((Double) value + 0.0);
      case ENUM -> new EnumNumber(field.getEnumType(), ((EnumValueDescriptor) value).getNumber());
      case MESSAGE, GROUP -> ofMessage((Message) value);
      case INT64, SINT64, SFIXED64, BOOL, STRING, BYTES -> value;
    };
  }

  static Object ofMessage(Message message) {
    Descriptor type = message.getDescriptorForType();
    return switch (Form.of(type)) {
      case FIELDS, ANY -> message;
      case WRAPPER, STRUCT, LIST_VALUE, FIELD_MASK -> {
        FieldDescriptor only = type.findFieldByNumber(1);
        yield only.isRepeated()
            ? requireNonNull(ofField(message, only))
            : ofElement(only, message.getField(only));
      }
      case TIME ->
          new Time(
              (Long) message.getField(type.findFieldByNumber(1)),
              (Integer) message.getField(type.findFieldByNumber(2)),
              type);
      case VALUE -> {
        FieldDescriptor kind = message.getOneofFieldDescriptor(type.getOneofs().get(0));
        yield kind == null || kind.getType() == FieldDescriptor.Type.ENUM
            ? JsonNull.NULL
            : ofElement(kind, message.getField(kind));
      }
    };
  }
}
