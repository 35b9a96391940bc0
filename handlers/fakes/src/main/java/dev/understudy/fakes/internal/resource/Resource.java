package dev.understudy.fakes.internal.resource;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A type of message that is kept as records.
 *
 * @param key the string or integer field that tells its records apart
 * @param patterns the forms of that key, if it is a resource name
 */
public record Resource(Descriptor type, FieldDescriptor key, List<NamePattern> patterns) {
  /** The table of state that holds its records. */
  public String table() {
    return "resource:" + type.getFullName();
  }

  /** Whether its key is a resource name, which may lie under a parent's. */
  public boolean isNamed() {
    return !patterns.isEmpty() || (Kinds.isText(key) && key.getName().equals("name"));
  }

  /** What may hold a key: a string or an integer. */
  static boolean canBeKey(FieldDescriptor field) {
    return Kinds.isText(field) || Kinds.isInteger(field);
  }

  /** The names that its key goes by outside it. */
  String[] keyNames() {
    return new String[] {key.getName(), Identifiers.of(type) + "_" + key.getName(), "id"};
  }

  /** A key as text; empty for the empty string and for zero, which mean that there is none. */
  public static String keyText(FieldDescriptor field, Object value) {
    if (!(value instanceof Number number) || number.longValue() == 0) {
      return value instanceof String text ? text : "";
    }
    return switch (field.getType()) {
      case UINT32, FIXED32 -> Integer.toUnsignedString(number.intValue());
      case UINT64, FIXED64 -> Long.toUnsignedString(number.longValue());
      default -> number.toString();
    };
  }

  /** The reverse of {@link #keyText}; null if the field cannot hold that key. */
  public static @Nullable Object keyValue(FieldDescriptor field, String text) {
    if (Kinds.isText(field)) {
      return text;
    }
    if (!text.matches("-?[0-9]{1,20}")) {
      return null;
    }
    Object value = Kinds.integer(field, new BigInteger(text).longValue());
    return keyText(field, value).equals(text) ? value : null;
  }

  public String keyOf(Message record) {
    return keyText(key, record.getField(key));
  }

  /** Its fields that are declared to behave in some way. */
  public List<FieldDescriptor> fields(FieldBehavior behaviour) {
    return type.getFields().stream()
        .filter(field -> !field.equals(key) && Annotations.behaviours(field).contains(behaviour))
        .toList();
  }
}
