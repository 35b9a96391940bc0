package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the messages that the nouns in one service's method names stand for. */
final class Nouns {
  private static final String FILLER =
      "(_(info|item|data|dto|details?|entity|record|model|message|proto|entry|resource|response|reply))";

  private final ServiceDescriptor service;

  /** The types that the service's methods take and return, and those directly inside them. */
  private final Set<Descriptor> types = new LinkedHashSet<>();

  private final List<FieldDescriptor> fields = new ArrayList<>();

  Nouns(ServiceDescriptor service) {
    this.service = service;
    List<Descriptor> outer =
        service.getMethods().stream()
            .flatMap(method -> Stream.of(method.getOutputType(), method.getInputType()))
            .distinct()
            .toList();
    outer.stream()
        .flatMap(type -> type.getFields().stream())
        .filter(field -> field.getJavaType() == JavaType.MESSAGE && !field.isMapField())
        .forEach(fields::add);
    // Inner types first: what a reply wraps or lists is the resource, sooner than the reply.
    fields.forEach(field -> types.add(field.getMessageType()));
    types.addAll(outer);
    types.removeIf(type -> type.getFullName().startsWith("google.protobuf."));
  }

  /** The type that a singular noun stands for; with no noun, the one that the service is about. */
  @Nullable Descriptor find(String noun) {
    if (noun.isEmpty()) {
      return subject();
    }
    return Stream.of(
            types.stream().filter(type -> Identifiers.of(type).equals(noun)),
            fields.stream()
                .filter(field -> Identifiers.of(field).equals(noun) && !field.isRepeated())
                .map(FieldDescriptor::getMessageType)
                .filter(Nouns::hasId),
            types.stream()
                .filter(type -> Identifiers.of(type).matches(noun + FILLER) && hasId(type)),
            // Some schemas have no message for the thing itself, only one for each method.
            types.stream()
                .filter(
                    type ->
                        Identifiers.of(type).matches("(get|read|find)_" + noun + FILLER)
                            && hasId(type)))
        .flatMap(found -> found)
        .filter(types::contains)
        .findFirst()
        .orElse(null);
  }

  /** The type that a plural noun stands for. */
  @Nullable Descriptor findPlural(String noun) {
    return Identifiers.singulars(noun).stream()
        .filter(form -> !form.isEmpty())
        .map(this::find)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  private @Nullable Descriptor subject() {
    String name =
        Identifiers.of(service)
            .replaceFirst("(_(service|api|crud|store|manager|svc|controller|repository))+$", "");
    Descriptor named = name.isEmpty() ? null : find(name);
    named = named != null && hasId(named) ? named : findPlural(name);
    if (named != null) {
      return named;
    }
    List<Descriptor> returned =
        service.getMethods().stream()
            .filter(method -> readsTheSubject(MethodName.of(method)))
            .flatMap(method -> subjectsOf(method.getOutputType()))
            .distinct()
            .toList();
    return returned.size() == 1 ? returned.get(0) : null;
  }

  private static boolean readsTheSubject(@Nullable MethodName name) {
    return name != null
        && name.noun().isEmpty()
        && (name.action() == Action.GET || name.action() == Action.LIST);
  }

  private Stream<Descriptor> subjectsOf(Descriptor reply) {
    return hasId(reply)
        ? Stream.of(reply)
        : fields.stream()
            .filter(field -> field.getContainingType().equals(reply))
            .map(FieldDescriptor::getMessageType)
            .filter(types::contains)
            .limit(1);
  }

  private static boolean hasId(Descriptor type) {
    return idOf(type) != null;
  }

  /** The field that is plainly a type's id, if there is one. */
  static @Nullable FieldDescriptor idOf(Descriptor type) {
    FieldDescriptor name = Annotations.nameField(type);
    String noun =
        Identifiers.of(type).replaceFirst(FILLER + "$", "").replaceFirst("^(get|read|find)_", "");
    return name != null
        ? name
        : Identifiers.field(type, Resource::canBeKey, "id", noun + "_id", "uuid");
  }
}
