package dev.understudy.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.ProtocolMessageEnum;
import java.lang.invoke.MethodType;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The Java types that can hold a field that is not a message. */
final class ScalarConverters {
  private ScalarConverters() {}

  /** Null if the type cannot hold the field's values. */
  static @Nullable Converter find(Class<?> declared, FieldDescriptor field) {
    Class<?> target = MethodType.methodType(declared).wrap().returnType();
    return switch (field.getJavaType()) {
      case INT, LONG -> integer(target, field);
      case FLOAT ->
          target == Double.class
              ? value -> Double.valueOf(value.toString())
              : same(target, Float.class);
      case DOUBLE -> same(target, Double.class);
      case BOOLEAN -> same(target, Boolean.class);
      case STRING ->
          target == UUID.class
              ? value -> value.equals("") ? null : UUID.fromString((String) value)
              : same(target, String.class);
      case BYTE_STRING ->
          target == byte[].class
              ? value -> ((ByteString) value).toByteArray()
              : same(target, ByteString.class);
      case ENUM -> enumValue(target, field);
      case MESSAGE -> null;
    };
  }

  /** The types to suggest for one value of a field. */
  static String advice(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case INT -> "int or long";
      case LONG -> "long or BigInteger";
      case FLOAT -> "float or double";
      case DOUBLE -> "double";
      case BOOLEAN -> "boolean";
      case STRING -> "String";
      case BYTE_STRING -> "byte[] or ByteString";
      case ENUM -> "an enum, String or int";
      case MESSAGE -> "a record";
    };
  }

  private static @Nullable Converter same(Class<?> target, Class<?> held) {
    return target.isAssignableFrom(held) ? value -> value : null;
  }

  private static @Nullable Converter integer(Class<?> target, FieldDescriptor field) {
    if (target == BigInteger.class) {
      return value -> new BigInteger(Fields.integer(field, (Number) value).toString());
    }
    if (target == Long.class) {
      return value -> atMost(Long.MAX_VALUE, field, value, "BigInteger").longValue();
    }
    if (target == Integer.class && field.getJavaType() == JavaType.INT) {
      return value -> atMost(Integer.MAX_VALUE, field, value, "long").intValue();
    }
    return null;
  }

  /** An unsigned value past the signed range is refused, where generated code turns negative. */
  private static Number atMost(long max, FieldDescriptor field, Object bits, String wider) {
    Number value = Fields.integer(field, (Number) bits);
    if (value instanceof BigInteger || value.longValue() > max) {
      throw new IllegalArgumentException(
          FieldNames.label(field) + " is " + value + ", too much for its Java type; use " + wider);
    }
    return value;
  }

  private static @Nullable Converter enumValue(Class<?> target, FieldDescriptor field) {
    if (target == Integer.class) {
      return value -> ((EnumValueDescriptor) value).getNumber();
    }
    if (target == String.class) {
      return value -> nameOf((EnumValueDescriptor) value);
    }
    return target.isEnum() ? javaEnum(target, field) : same(target, EnumValueDescriptor.class);
  }

  private static Converter javaEnum(Class<?> target, FieldDescriptor field) {
    Map<Integer, Object> byNumber = new HashMap<>();
    Object unrecognized = null;
    for (Object constant : target.getEnumConstants()) {
      String name = ((Enum<?>) constant).name();
      EnumValueDescriptor named = Enums.named(field.getEnumType(), name);
      if (named != null) {
        byNumber.putIfAbsent(named.getNumber(), constant);
      } else if (name.equals("UNRECOGNIZED")) {
        unrecognized = constant;
      } else if (!(constant instanceof ProtocolMessageEnum generated
          && generated
              .getDescriptorForType()
              .getFullName()
              .equals(field.getEnumType().getFullName()))) {
        throw new IllegalArgumentException(
            "no value \"%s\" in %s%s"
                .formatted(
                    name, field.getEnumType().getName(), Enums.advice(field.getEnumType(), name)));
      }
    }
    Object fallback = unrecognized;
    return value -> {
      EnumValueDescriptor given = (EnumValueDescriptor) value;
      Object constant = byNumber.get(given.getNumber());
      // Zero stands for "unspecified", which a hand-written enum seldom has.
      if (constant != null || given.getNumber() == 0) {
        return constant;
      }
      if (fallback == null) {
        throw new IllegalArgumentException(
            "%s is %s, which %s lacks; add that constant, or one named UNRECOGNIZED"
                .formatted(FieldNames.label(field), nameOf(given), target.getSimpleName()));
      }
      return fallback;
    };
  }

  private static String nameOf(EnumValueDescriptor value) {
    return Enums.isDeclared(value) ? value.getName() : Integer.toString(value.getNumber());
  }
}
