package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a request holds the record that it writes.
 *
 * @param whole the way to the resource's own message; null if the request only has its fields
 * @param copies request fields that stand for fields of the resource
 */
record RecordInRequest(Resource resource, @Nullable NestedField whole, List<Copy> copies) {
  /** A field of a request that stands for one of the resource. */
  record Copy(NestedField from, FieldDescriptor to) {
    /** Those among a message's fields, other than the resource's key. */
    static List<Copy> among(NestedField owner, Descriptor type, Resource resource) {
      List<Copy> copies = new ArrayList<>();
      for (FieldDescriptor field : type.getFields()) {
        FieldDescriptor target = resource.counterparts().in(resource.type(), field);
        if (target != null && !resource.keyFields().contains(target)) {
          copies.add(new Copy(owner.then(field), target));
        }
      }
      return copies;
    }

    boolean isSetIn(Message request) {
      return Kinds.isSet(ownerIn(request), from.last());
    }

    Object valueIn(Message request, Resource resource) {
      return resource.counterparts().value(ownerIn(request), from.last(), to);
    }

    private Message ownerIn(Message request) {
      return (Message)
          new NestedField(from.fields().subList(0, from.fields().size() - 1)).get(request);
    }
  }

  static RecordInRequest of(Descriptor request, Resource resource) {
    NestedField whole = locate(request, resource.type());
    if (whole != null && whole.fields().isEmpty()) {
      return new RecordInRequest(resource, whole, List.of());
    }
    List<Copy> copies = Copy.among(NestedField.of(), request, resource);
    if (whole != null) {
      copies.removeIf(copy -> copy.from.equals(whole));
      return new RecordInRequest(resource, whole, copies);
    }
    // As in "UserInput user = 1", which has the fields of a User that a client may set.
    for (FieldDescriptor field : request.getFields()) {
      if (Kinds.isMessage(field)
          && copies.stream()
              .noneMatch(copy -> copy.from.fields().size() > 1 || copy.from.last().equals(field))
          && (Identifiers.contains(
                  Identifiers.of(field.getMessageType()), Identifiers.of(resource.type()))
              || resource
                      .counterparts()
                      .field(request, field::equals, Identifiers.of(resource.type()))
                  != null)) {
        copies.addAll(0, Copy.among(NestedField.of(field), field.getMessageType(), resource));
      }
    }
    // A link between two others, as a membership is, may be all key.
    if (copies.isEmpty() && !resource.isCompound()) {
      throw new Unbound(
          request.getName()
              + " has no "
              + resource.type().getName()
              + ", nor any of its fields; "
              + resource.setting("fields")
              + " can map them");
    }
    return new RecordInRequest(resource, null, copies);
  }

  /** For a method that changes one field. */
  static RecordInRequest of(Descriptor request, Resource resource, FieldDescriptor only) {
    NestedField whole = locate(request, resource.type());
    FieldDescriptor own =
        resource
            .counterparts()
            .field(
                request,
                field -> !field.equals(only) && resource.counterparts().canTake(field, only),
                "new_" + only.getName(),
                only.getName(),
                Identifiers.of(resource.type()) + "_" + only.getName());
    if (resource.keyFields().contains(only) || (own == null && whole == null)) {
      throw new Unbound(
          request.getName()
              + " has no new "
              + only.getName()
              + " for the "
              + resource.type().getName());
    }
    NestedField from = own != null ? NestedField.of(own) : requireNonNull(whole).then(only);
    return new RecordInRequest(resource, null, List.of(new Copy(from, only)));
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

  /** The field that holds the record's fields in a message of another type, or null. */
  @Nullable FieldDescriptor input() {
    return copies.isEmpty() || copies.get(0).from.fields().size() == 1
        ? null
        : copies.get(0).from.fields().get(0);
  }

  /** The record that a request holds. Throws if it has none. */
  DynamicMessage in(Message request) {
    DynamicMessage.Builder record = DynamicMessage.newBuilder(resource.type());
    if (whole != null) {
      if (!whole.fields().isEmpty() && !request.hasField(whole.last())) {
        throw Status.INVALID_ARGUMENT.withDescription(whole + " is required").asRuntimeException();
      }
      record.mergeFrom((Message) whole.get(request));
    }
    copies.stream()
        .filter(copy -> copy.isSetIn(request))
        .forEach(copy -> record.setField(copy.to, copy.valueIn(request, resource)));
    return record.buildPartial();
  }

  /** The fields that a request speaks of, or with {@code all} could; null if it has the whole. */
  @Nullable List<FieldDescriptor> fieldsIn(Message request, boolean all) {
    return whole != null
        ? null
        : copies.stream()
            .filter(copy -> all || !copy.from.last().hasPresence() || copy.isSetIn(request))
            .map(Copy::to)
            .toList();
  }

  /** The paths inside its copies that have no place in the record. */
  Stream<String> lost() {
    return copies.stream()
        .flatMap(copy -> resource.counterparts().lostBelow(copy.from.last(), copy.to).stream());
  }
}
