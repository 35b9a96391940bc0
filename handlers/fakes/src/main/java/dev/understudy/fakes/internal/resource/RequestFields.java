package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a request, and which of them have been given a meaning so far. */
final class RequestFields {
  final Descriptor type;
  private final Counterparts counterparts;
  private final Set<NestedField> understood = new HashSet<>();

  RequestFields(Descriptor type, Counterparts counterparts) {
    this.type = type;
    this.counterparts = counterparts;
  }

  /** Gives a meaning to the first fitting field of one of some names that has none yet. */
  @Nullable FieldDescriptor take(Predicate<FieldDescriptor> fits, String... names) {
    FieldDescriptor field = counterparts.field(type, fits.and(each -> !isTaken(each)), names);
    if (field != null) {
      take(NestedField.of(field));
    }
    return field;
  }

  void take(NestedField path) {
    understood.add(path);
  }

  boolean isTaken(FieldDescriptor field) {
    return understood.stream()
        .anyMatch(path -> path.fields().isEmpty() || path.fields().get(0).equals(field));
  }

  /** The fields with no meaning, and those inside {@code input}, which is only a holder of more. */
  Stream<String> ignored(@Nullable FieldDescriptor input) {
    Stream<NestedField> inner =
        input == null
            ? Stream.empty()
            : input.getMessageType().getFields().stream()
                .map(field -> NestedField.of(input, field))
                .filter(path -> !understood.contains(path));
    return Stream.concat(
            type.getFields().stream().filter(field -> !isTaken(field)).map(NestedField::of), inner)
        .map(NestedField::toString);
  }

  static boolean says(Message request, @Nullable FieldDescriptor flag) {
    return flag != null && (Boolean) request.getField(flag);
  }

  /** The value of a string field or its wrapper; empty if the request has no such field. */
  static String text(Message request, @Nullable FieldDescriptor field) {
    Object value = field == null ? "" : request.getField(field);
    return (String)
        (value instanceof Message wrapper
            ? wrapper.getField(Kinds.unwrapped(requireNonNull(field)))
            : value);
  }
}
