package dev.understudy.fakes.internal.convention;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.MessageOrBuilder;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;

/**
 * Questions about a field's type. Each {@code is} test but {@link #isList} wants a single value.
 */
public final class Kinds {
  private Kinds() {}

  public static boolean isText(FieldDescriptor field) {
    return is(field, JavaType.STRING);
  }

  public static boolean isInteger(FieldDescriptor field) {
    return is(field, JavaType.INT) || is(field, JavaType.LONG);
  }

  public static boolean isFlag(FieldDescriptor field) {
    return is(field, JavaType.BOOLEAN);
  }

  public static boolean isMessage(FieldDescriptor field) {
    return is(field, JavaType.MESSAGE);
  }

  public static boolean isMessage(FieldDescriptor field, String fullName) {
    return isMessage(field) && field.getMessageType().getFullName().equals(fullName);
  }

  /** Whether its values, one or many, are messages other than protobuf's own. */
  public static boolean holdsPlainMessages(FieldDescriptor field) {
    return field.getJavaType() == JavaType.MESSAGE
        && !field.getMessageType().getFullName().startsWith("google.protobuf.");
  }

  /** Whether its values, one or many, are wrappers such as StringValue. */
  public static boolean holdsWrappers(FieldDescriptor field) {
    return field.getJavaType() == JavaType.MESSAGE
        && field.getMessageType().getFile().getName().equals("google/protobuf/wrappers.proto");
  }

  /** The field inside a wrapper such as StringValue, or else the field itself. */
  public static FieldDescriptor unwrapped(FieldDescriptor field) {
    return holdsWrappers(field) ? field.getMessageType().findFieldByNumber(1) : field;
  }

  /** A plain value as a field takes it, which may be in a wrapper. */
  public static Object wrapped(FieldDescriptor field, Object value) {
    return unwrapped(field).equals(field)
        ? value
        : DynamicMessage.newBuilder(field.getMessageType())
            .setField(unwrapped(field), value)
            .build();
  }

  /** The value of an integer field, whether that is signed or not. */
  public static BigInteger wholeNumber(FieldDescriptor field, Number value) {
    return switch (field.getType()) {
      case UINT32, FIXED32 -> BigInteger.valueOf(Integer.toUnsignedLong(value.intValue()));
      case UINT64, FIXED64 -> new BigInteger(Long.toUnsignedString(value.longValue()));
      default -> BigInteger.valueOf(value.longValue());
    };
  }

  /** Whether it can hold a moment: a Timestamp, text, or a count of seconds. */
  public static boolean isTime(FieldDescriptor field) {
    return isMessage(field, "google.protobuf.Timestamp")
        || isText(field)
        || is(field, JavaType.LONG);
  }

  /** Whether a page token can travel in it. */
  static boolean isToken(FieldDescriptor field) {
    return isText(field) || is(field, JavaType.BYTE_STRING);
  }

  public static boolean isList(FieldDescriptor field) {
    return field.isRepeated() && !field.isMapField();
  }

  /** Whether the field holds one or more messages of this type. */
  public static boolean holds(FieldDescriptor field, Descriptor type) {
    return field.getJavaType() == JavaType.MESSAGE && field.getMessageType().equals(type);
  }

  /** Whether the value of one field can be put in the other. */
  public static boolean areAlike(FieldDescriptor one, FieldDescriptor other) {
    if (one.getType() != other.getType()
        || one.isRepeated() != other.isRepeated()
        || one.isMapField() != other.isMapField()) {
      return false;
    }
    if (one.isMapField()) {
      return areAlike(keyOf(one), keyOf(other)) && areAlike(elementOf(one), elementOf(other));
    }
    return switch (one.getJavaType()) {
      case MESSAGE -> one.getMessageType().equals(other.getMessageType());
      case ENUM -> one.getEnumType().equals(other.getEnumType());
      default -> true;
    };
  }

  /** The field that describes one value: that of a map's entries, or else the field itself. */
  public static FieldDescriptor elementOf(FieldDescriptor field) {
    return field.isMapField() ? field.getMessageType().findFieldByNumber(2) : field;
  }

  public static FieldDescriptor keyOf(FieldDescriptor map) {
    return map.getMessageType().findFieldByNumber(1);
  }

  /** Whether a field has a value or, if repeated, any. */
  public static boolean isSet(MessageOrBuilder message, FieldDescriptor field) {
    return field.isRepeated() ? message.getRepeatedFieldCount(field) > 0 : message.hasField(field);
  }

  /** The value of a field, in the form that a field {@linkplain #areAlike like} it takes. */
  public static Object valueFor(FieldDescriptor target, Message source, FieldDescriptor field) {
    Object value = source.getField(field);
    if (!field.isMapField()) {
      return value;
    }
    // Each map has an entry type of its own.
    return ((List<?>) value)
        .stream()
            .map(Message.class::cast)
            .map(old -> entry(target, old.getField(keyOf(field)), old.getField(elementOf(field))))
            .toList();
  }

  public static DynamicMessage entry(FieldDescriptor map, Object key, Object value) {
    return DynamicMessage.newBuilder(map.getMessageType())
        .setField(keyOf(map), key)
        .setField(elementOf(map), value)
        .buildPartial();
  }

  /** A whole number in the form that an integer field takes. */
  public static Object integer(FieldDescriptor field, long value) {
    return field.getJavaType() == JavaType.INT ? (Object) (int) value : (Object) value;
  }

  /** A Timestamp or a Duration. */
  public static DynamicMessage time(Descriptor type, long seconds, int nanos) {
    return DynamicMessage.newBuilder(type)
        .setField(type.findFieldByNumber(1), seconds)
        .setField(type.findFieldByNumber(2), nanos)
        .build();
  }

  /** A moment in the form that a field which {@link #isTime} takes. */
  public static Object time(FieldDescriptor field, Instant moment) {
    if (isMessage(field)) {
      return time(field.getMessageType(), moment.getEpochSecond(), moment.getNano());
    }
    return isText(field) ? moment.toString() : (Object) moment.getEpochSecond();
  }

  /** A Duration or a Timestamp in seconds. */
  public static BigDecimal seconds(Message time) {
    Descriptor type = time.getDescriptorForType();
    return seconds(
        (Long) time.getField(type.findFieldByNumber(1)),
        (Integer) time.getField(type.findFieldByNumber(2)));
  }

  public static BigDecimal seconds(long whole, int nanos) {
    return BigDecimal.valueOf(whole).add(BigDecimal.valueOf(nanos, 9));
  }

  /** An Any that holds a message. */
  public static DynamicMessage pack(Descriptor any, Message message) {
    return DynamicMessage.newBuilder(any)
        .setField(
            any.findFieldByNumber(1),
            "type.googleapis.com/" + message.getDescriptorForType().getFullName())
        .setField(any.findFieldByNumber(2), message.toByteString())
        .build();
  }

  private static boolean is(FieldDescriptor field, JavaType type) {
    return !field.isRepeated() && field.getJavaType() == type;
  }
}
