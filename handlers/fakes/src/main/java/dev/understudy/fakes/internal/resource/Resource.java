package dev.understudy.fakes.internal.resource;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A type of message that is kept as records.
 *
 * @param keyFields the string or integer fields that tell its records apart: mostly one, and none
 *     if there is only one record
 * @param patterns the forms of the key, if it is a resource name
 * @param tombstone how a record shows that it is deleted; null if deleting removes it
 */
public record Resource(
    Descriptor type,
    List<FieldDescriptor> keyFields,
    List<NamePattern> patterns,
    @Nullable Tombstone tombstone,
    Counterparts counterparts) {
  /** The key of a record that has no fields for one. */
  private static final String ONLY = "only";

  /** The table of state that holds its records. */
  public String table() {
    return "resource:" + type.getFullName();
  }

  /** The last part of the key, which is the record's own. Throws if there is none. */
  public FieldDescriptor key() {
    return keyFields.get(keyFields.size() - 1);
  }

  public boolean isCompound() {
    return keyFields.size() > 1;
  }

  /** Whether its record is always there, and is neither created nor deleted. */
  public boolean isSingleton() {
    return keyFields.isEmpty() || (!patterns.isEmpty() && patterns.get(0).isSingleton());
  }

  /** Whether its key is a resource name, which may lie under a parent's. */
  public boolean isNamed() {
    return !patterns.isEmpty()
        || (keyFields.size() == 1 && Kinds.isText(key()) && key().getName().equals("name"));
  }

  /** What may hold a key: a string or an integer. */
  static boolean canBeKey(FieldDescriptor field) {
    return Kinds.isText(field) || Kinds.isInteger(field);
  }

  /** The names that a part of the key goes by outside its message. */
  static String[] namesOf(FieldDescriptor part, boolean own) {
    Descriptor type = part.getContainingType();
    String noun = Identifiers.of(type);
    List<String> names = new ArrayList<>(List.of(part.getName(), noun + "_" + part.getName()));
    if (own) {
      names.add("id");
      // As a UserGroup's is group_id, and a Bucket's name is bucket.
      Stream.of(
              noun.replaceFirst(".*_", "") + "_" + part.getName(),
              part.getName().equals("name") ? noun : "id")
          .filter(name -> Identifiers.field(type, any -> true, name) == null)
          .forEach(names::add);
    }
    return names.toArray(String[]::new);
  }

  /**
   * A part of a key as text; empty for the empty string and for zero, which mean that there is
   * none.
   */
  static String keyText(FieldDescriptor field, Object value) {
    if (!(value instanceof Number number) || number.longValue() == 0) {
      return value instanceof String text ? text : "";
    }
    return Kinds.wholeNumber(field, number).toString();
  }

  /** The reverse of {@link #keyText}; null if the field cannot hold that. */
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
    return join(keyFields.stream().map(field -> keyText(field, record.getField(field))).toList());
  }

  /** Sets the fields of a key, as far as they can hold it. */
  public DynamicMessage.Builder withKey(DynamicMessage record, String key) {
    DynamicMessage.Builder keyed = record.toBuilder();
    List<String> parts = split(key);
    for (int i = 0; i < parts.size(); i++) {
      FieldDescriptor field = keyFields.get(keyFields.size() - parts.size() + i);
      Object value = keyValue(field, parts.get(i));
      if (value != null) {
        keyed.setField(field, value);
      }
    }
    return keyed;
  }

  /** A key from its parts. Several have slashes between them, and none inside. */
  String join(List<String> parts) {
    if (!isCompound()) {
      return parts.isEmpty() ? ONLY : parts.get(0);
    }
    return parts.stream()
        .map(part -> part.replace("%", "%25").replace("/", "%2F"))
        .collect(joining("/"));
  }

  /** The reverse. A key without the right number of parts is the last part alone. */
  public List<String> split(String key) {
    if (keyFields.isEmpty()) {
      return List.of();
    }
    List<String> parts = isCompound() ? NamePattern.split(key) : List.of();
    return parts.size() == keyFields.size()
        ? parts.stream().map(part -> part.replace("%2F", "/").replace("%25", "%")).toList()
        : List.of(key);
  }

  /** The last part of a key, which is the record's own. */
  public String lastPart(String key) {
    List<String> parts = split(key);
    return parts.get(parts.size() - 1);
  }

  /** Where the settings can say more about it. */
  String setting(String key) {
    return setting(type, key);
  }

  static String setting(Descriptor type, String key) {
    return "resources." + type.getName() + "." + key;
  }
}
