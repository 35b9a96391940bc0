package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import io.grpc.Status;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The list in a request that works on several records, as in AIP-231 to 235.
 *
 * @param item the shape of one; null if they are keys
 */
record Batch(FieldDescriptor items, @Nullable RequestShape item) {
  /** Throws {@link Unbound} if the request has no such list. */
  static Batch of(RequestFields fields, Resource resource, Action action) {
    FieldDescriptor keys = action.writes() ? null : keysIn(fields, resource);
    if (keys != null) {
      return new Batch(keys, null);
    }
    List<FieldDescriptor> lists =
        fields.type.getFields().stream()
            .filter(
                field ->
                    Kinds.isList(field) && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE)
            .toList();
    if (lists.size() != 1) {
      throw new Unbound(
          "it works on several records, and "
              + fields.type.getName()
              + " has no one list of them"
              + (action.writes() ? "" : " or of their ids"));
    }
    fields.take(NestedField.of(lists.get(0)));
    return new Batch(
        lists.get(0),
        new RequestShape(lists.get(0).getMessageType(), resource, action, false, null));
  }

  /** Takes the list of keys that a request has, if any. */
  static @Nullable FieldDescriptor keysIn(RequestFields fields, Resource resource) {
    if (resource.keyFields().size() != 1) {
      return null;
    }
    return fields.take(
        field ->
            Kinds.isList(field)
                && Set.of(
                        FieldDescriptor.JavaType.STRING,
                        FieldDescriptor.JavaType.INT,
                        FieldDescriptor.JavaType.LONG)
                    .contains(field.getJavaType()),
        Stream.of(Resource.namesOf(resource.key(), true))
            .map(name -> name + "s")
            .toArray(String[]::new));
  }

  static List<String> keys(Message request, FieldDescriptor list) {
    return ((List<?>) request.getField(list))
        .stream().map(key -> Resource.keyText(list, key)).toList();
  }

  /** Throws if the item is wrong. */
  Instruction read(Message request, int index, Instruction whole) {
    Object value = request.getRepeatedField(items, index);
    Instruction one =
        item == null
            ? whole.withKey(Resource.keyText(items, value))
            : item.read((Message) value).within(whole);
    if (one.key().contains("/")
        && one.newId().isEmpty()
        && !NamePattern.covers(whole.parent(), one.key())) {
      throw Status.INVALID_ARGUMENT
          .withDescription("it does not lie under the batch's parent")
          .asRuntimeException();
    }
    return one;
  }
}
