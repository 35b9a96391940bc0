package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** Converts to the classes that protoc generates, by way of the bytes. */
final class GeneratedClasses {
  private GeneratedClasses() {}

  /** Throws IllegalArgumentException if the class was generated from some other message. */
  static Converter converter(Class<?> generated, Descriptor type) {
    Message prototype;
    try {
      prototype = (Message) generated.getMethod("getDefaultInstance").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          "it is not a generated message class; use one, or DynamicMessage", e);
    }
    Descriptor own = prototype.getDescriptorForType();
    if (!own.getFullName().equals(type.getFullName())) {
      throw new IllegalArgumentException(
          "it was generated for " + own.getFullName() + ", not " + type.getFullName());
    }
    checkFields(own, type, new HashSet<>());
    return value -> {
      try {
        return prototype
            .newBuilderForType()
            .mergeFrom(((Message) value).toByteString())
            .buildPartial();
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalArgumentException(
            generated.getName() + " cannot decode the message: " + e.getMessage(), e);
      }
    };
  }

  /** A field's type as a .proto file declares it. */
  static String declaration(FieldDescriptor field) {
    String name =
        switch (field.getJavaType()) {
          case MESSAGE -> field.getMessageType().getFullName();
          case ENUM -> field.getEnumType().getFullName();
          default -> field.getType().name().toLowerCase(Locale.ROOT);
        };
    return field.isRepeated() ? "repeated " + name : name;
  }

  /** Either side may have fields that the other lacks, as versions of one schema do. */
  private static void checkFields(Descriptor own, Descriptor loaded, Set<Descriptor> seen) {
    if (own.equals(loaded) || !seen.add(own)) {
      return;
    }
    for (FieldDescriptor field : own.getFields()) {
      FieldDescriptor other = loaded.findFieldByNumber(field.getNumber());
      if (other == null) {
        continue;
      }
      if (field.getType() != other.getType() || field.isRepeated() != other.isRepeated()) {
        throw new IllegalArgumentException(
            "field %d of %s is %s in the class but %s in the schema; generate the class again"
                .formatted(
                    field.getNumber(), own.getName(), declaration(field), declaration(other)));
      }
      if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
        checkFields(field.getMessageType(), other.getMessageType(), seen);
      }
    }
  }
}
