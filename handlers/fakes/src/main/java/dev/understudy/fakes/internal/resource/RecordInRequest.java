package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a request holds the record that it writes.
 *
 * @param whole the way to the resource's own message; null if the request only has its fields
 * @param copies request fields that stand for fields of the resource
 */
public record RecordInRequest(Descriptor type, @Nullable NestedField whole, List<Copy> copies) {
  /** A field of a request with the name of one in the resource, and its type or a wrapper of it. */
  public record Copy(NestedField from, FieldDescriptor to) {
    /** Those among a message's fields, other than the resource's key. */
    static List<Copy> among(NestedField owner, Descriptor type, Resource resource) {
      List<Copy> copies = new ArrayList<>();
      for (FieldDescriptor field : type.getFields()) {
        FieldDescriptor target =
            Identifiers.field(
                resource.type(),
                own -> Kinds.areAlike(field, own) || wraps(field, own),
                field.getName());
        if (target != null && !target.equals(resource.key())) {
          copies.add(new Copy(owner.then(field), target));
        }
      }
      return copies;
    }

    public boolean isSetIn(Message request) {
      return Kinds.isSet(ownerIn(request), from.last());
    }

    public Object valueIn(Message request) {
      Object value = Kinds.valueFor(to, ownerIn(request), from.last());
      return value instanceof Message wrapper && to.getJavaType() != JavaType.MESSAGE
          ? wrapper.getField(wrapper.getDescriptorForType().findFieldByNumber(1))
          : value;
    }

    private Message ownerIn(Message request) {
      return (Message)
          new NestedField(from.fields().subList(0, from.fields().size() - 1)).get(request);
    }

    private static boolean wraps(FieldDescriptor wrapper, FieldDescriptor plain) {
      return Kinds.isMessage(wrapper)
          && wrapper.getMessageType().getFile().getName().equals("google/protobuf/wrappers.proto")
          && Kinds.areAlike(wrapper.getMessageType().findFieldByNumber(1), plain);
    }
  }

  static RecordInRequest of(Descriptor request, Resource resource) {
    NestedField whole = locate(request, resource.type());
    if (whole != null && whole.fields().isEmpty()) {
      return new RecordInRequest(resource.type(), whole, List.of());
    }
    List<Copy> copies = Copy.among(NestedField.of(), request, resource);
    if (whole != null) {
      copies.removeIf(copy -> copy.from.equals(whole));
      return new RecordInRequest(resource.type(), whole, copies);
    }
    // As in "UserInput user = 1", which has the fields of a User that a client may set.
    for (FieldDescriptor field : request.getFields()) {
      if (copies.isEmpty()
          && Kinds.isMessage(field)
          && Identifiers.contains(
              Identifiers.of(field.getMessageType()), Identifiers.of(resource.type()))) {
        copies = Copy.among(NestedField.of(field), field.getMessageType(), resource);
      }
    }
    if (copies.isEmpty()) {
      throw new Unbound(
          request.getName() + " has no " + resource.type().getName() + ", nor any of its fields");
    }
    return new RecordInRequest(resource.type(), null, copies);
  }

  /** The way to a message of one type in another, which may be that type; null if there is none. */
  static @Nullable NestedField locate(Descriptor outer, Descriptor type) {
    if (outer.equals(type)) {
      return NestedField.of();
    }
    return outer.getFields().stream()
        .filter(field -> !field.isRepeated() && Kinds.holds(field, type))
        .map(NestedField::of)
        .findFirst()
        .orElse(null);
  }

  /** The field that should hold the resource, if a request lacks it. */
  public @Nullable FieldDescriptor missingFrom(Message request) {
    return whole == null || whole.fields().isEmpty() || request.hasField(whole.last())
        ? null
        : whole.last();
  }

  /** The record that a request holds. */
  public DynamicMessage in(Message request) {
    DynamicMessage.Builder record = DynamicMessage.newBuilder(type);
    if (whole != null) {
      record.mergeFrom((Message) whole.get(request));
    }
    copies.stream()
        .filter(copy -> copy.isSetIn(request))
        .forEach(copy -> record.setField(copy.to, copy.valueIn(request)));
    return record.buildPartial();
  }

  /** The fields that a request speaks of, when it has no whole resource. */
  public List<FieldDescriptor> fieldsIn(Message request) {
    return copies.stream()
        .filter(copy -> !copy.from.last().hasPresence() || copy.isSetIn(request))
        .map(Copy::to)
        .toList();
  }
}
