package dev.understudy.fakes.internal.crud;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.message.WellKnownTypes;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Copies the fields that an update names from the new record into the stored one. */
final class Patch {
  private Patch() {}

  /** Copies what each path of a field mask names; a field that is unset is cleared. */
  static DynamicMessage masked(DynamicMessage stored, DynamicMessage update, List<String> paths) {
    if (paths.contains("*")) {
      return update;
    }
    DynamicMessage result = stored;
    for (String path : paths) {
      result = copy(result, update, withoutOwner(path, stored.getDescriptorForType()), path);
    }
    return result;
  }

  /** Copies the fields that are set, at every depth. Lists and maps are replaced whole. */
  static DynamicMessage populated(DynamicMessage stored, DynamicMessage update) {
    DynamicMessage.Builder result = stored.toBuilder();
    update
        .getAllFields()
        .forEach(
            (field, value) ->
                result.setField(
                    field,
                    Kinds.isMessage(field)
                            && !WellKnownTypes.hasJsonForm(field.getMessageType())
                            && !field.getMessageType().getFullName().startsWith("google.type.")
                        ? populated((DynamicMessage) stored.getField(field), (DynamicMessage) value)
                        : value));
    return result.buildPartial();
  }

  static void copy(DynamicMessage.Builder target, DynamicMessage source, FieldDescriptor field) {
    if (Kinds.isSet(source, field)) {
      target.setField(field, source.getField(field));
    } else {
      target.clearField(field);
    }
  }

  /** Some clients write {@code book.title} for {@code title}. */
  private static String withoutOwner(String path, Descriptor type) {
    String owner = Identifiers.of(type);
    return path.startsWith(owner + ".") && type.findFieldByName(owner) == null
        ? path.substring(owner.length() + 1)
        : path;
  }

  private static DynamicMessage copy(
      DynamicMessage stored, DynamicMessage update, String rest, String path) {
    Descriptor type = stored.getDescriptorForType();
    String[] parts = rest.split("\\.", 2);
    FieldDescriptor field = Identifiers.field(type, any -> true, parts[0]);
    if (field == null || (parts.length > 1 && !Kinds.isMessage(field) && !field.isMapField())) {
      throw CrudStatuses.invalid(
          "the update mask has "
              + CrudStatuses.quote(path)
              + ", which is no field of "
              + type.getName());
    }
    DynamicMessage.Builder result = stored.toBuilder();
    if (parts.length == 1) {
      copy(result, update, field);
    } else if (field.isMapField()) {
      result.setField(field, entries(stored, update, field, parts[1].replace("`", "")));
    } else {
      // A recursive type would let a path be as deep as it is long.
      if (path.chars().filter(character -> character == '.').count() > 100) {
        throw CrudStatuses.invalid("a path in the update mask is over the limit of 100 levels");
      }
      DynamicMessage inner =
          copy(
              (DynamicMessage) stored.getField(field),
              (DynamicMessage) update.getField(field),
              parts[1],
              path);
      if (stored.hasField(field) || update.hasField(field)) {
        result.setField(field, inner);
      }
    }
    return result.buildPartial();
  }

  private static List<?> entries(Message stored, Message update, FieldDescriptor map, String key) {
    Predicate<Object> named =
        entry -> ((Message) entry).getField(Kinds.keyOf(map)).toString().equals(key);
    return Stream.concat(
            ((List<?>) stored.getField(map)).stream().filter(named.negate()),
            ((List<?>) update.getField(map)).stream().filter(named))
        .toList();
  }
}
