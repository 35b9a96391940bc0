package dev.understudy.message;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.MessageOrBuilder;
import java.math.BigInteger;
import java.util.Map;
import java.util.TreeMap;

/** The values of a message's fields. */
final class Fields {
  private Fields() {}

  /** The fields that are set, and those that cannot tell unset from their default; by number. */
  static Map<FieldDescriptor, Object> withDefaults(MessageOrBuilder message) {
    Map<FieldDescriptor, Object> fields = new TreeMap<>(message.getAllFields());
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (!field.hasPresence()) {
        fields.computeIfAbsent(field, message::getField);
      }
    }
    return fields;
  }

  /** The true value of an integer field: an Integer, a Long or, above 2^63, a BigInteger. */
  static Number integer(FieldDescriptor field, Number bits) {
    return switch (field.getType()) {
      case UINT32, FIXED32 -> Long.valueOf(Integer.toUnsignedLong(bits.intValue()));
      case UINT64, FIXED64 ->
          bits.longValue() >= 0 ? bits : new BigInteger(Long.toUnsignedString(bits.longValue()));
      default -> bits;
    };
  }
}
