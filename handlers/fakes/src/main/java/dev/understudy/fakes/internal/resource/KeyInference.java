package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what tells a type's records apart, from the type and the methods that are about it. */
final class KeyInference {
  /** A request may share these with its resource, and not choose a record by them. */
  private static final Pattern NO_PART =
      Pattern.compile(
          "etag|parent|(.*_)?(reason|view|language(_code)?|locale|token|request_id|operation_id|version|revision|format)");

  private KeyInference() {}

  /** Null if nothing does. */
  static @Nullable Resource resource(
      Descriptor type,
      List<Intent> own,
      List<FieldDescriptor> declared,
      Counterparts counterparts) {
    List<Descriptor> asking = asking(type, own);
    FieldDescriptor single =
        declared.isEmpty() ? single(type, own) : declared.get(declared.size() - 1);
    List<NamePattern> patterns =
        single == null || declared.size() > 1 ? List.of() : patterns(type, single, own);
    List<FieldDescriptor> key = new ArrayList<>(declared);
    if (declared.isEmpty()
        && patterns.isEmpty()
        && (single == null || !single.equals(Nouns.idOf(type)))) {
      type.getFields().stream()
          .filter(
              field ->
                  Resource.canBeKey(field)
                      && !field.equals(single)
                      && !NO_PART.matcher(Identifiers.of(field)).matches())
          .filter(
              field ->
                  single != null
                      || asking.stream()
                          .allMatch(request -> request.findFieldByName("parent") == null))
          .filter(
              field ->
                  !asking.isEmpty()
                      && Stream.concat(
                              asking.stream(),
                              single == null
                                  ? Stream.empty()
                                  : requestsTo(Action.DELETE, type, own))
                          .allMatch(
                              request ->
                                  counterparts.field(
                                          request,
                                          Resource::canBeKey,
                                          Resource.namesOf(field, field.getName().equals("name")))
                                      != null))
          // A name is the record's own, and the rest say where it lies.
          .sorted(Comparator.comparing(field -> field.getName().equals("name")))
          .forEach(key::add);
    }
    if (declared.isEmpty() && single != null) {
      key.add(single);
    }
    if (key.isEmpty() && !isLone(own, asking)) {
      return null;
    }
    boolean soft = own.stream().anyMatch(intent -> intent.action() == Action.UNDELETE);
    return new Resource(
        type, List.copyOf(key), patterns, soft ? Tombstone.of(type) : null, counterparts);
  }

  /** The requests that choose one record. A Delete's may also have a version that must match. */
  private static List<Descriptor> asking(Descriptor type, List<Intent> own) {
    for (Action action : List.of(Action.GET, Action.DELETE)) {
      List<Descriptor> requests =
          requestsTo(action, type, own)
              .filter(
                  request ->
                      action == Action.GET
                          || Identifiers.field(request, any -> true, "version") == null)
              .toList();
      if (!requests.isEmpty()) {
        return requests;
      }
    }
    return List.of();
  }

  private static Stream<Descriptor> requestsTo(Action action, Descriptor type, List<Intent> own) {
    return own.stream()
        .filter(intent -> intent.action() == action && !intent.isQualified() && !intent.batch())
        .map(intent -> intent.method().getInputType())
        .filter(request -> !request.equals(type));
  }

  /** Whether there is only one of it, as its Get has nothing to ask by. */
  private static boolean isLone(List<Intent> own, List<Descriptor> asking) {
    return !asking.isEmpty()
        && asking.stream().allMatch(request -> request.getFields().isEmpty())
        && isAlwaysThere(own)
        && own.stream().noneMatch(intent -> intent.action() == Action.LIST);
  }

  private static boolean isAlwaysThere(List<Intent> own) {
    return own.stream()
        .noneMatch(intent -> intent.action() == Action.CREATE || intent.action() == Action.DELETE);
  }

  /** The id; or else the field that Get and Delete ask by, such as {@code name} or {@code isbn}. */
  private static @Nullable FieldDescriptor single(Descriptor type, List<Intent> own) {
    FieldDescriptor id = Nouns.idOf(type);
    FieldDescriptor asked = null;
    for (Intent intent : own) {
      Descriptor request = intent.method().getInputType();
      if (intent.isQualified()
          || request.equals(type)
          || (intent.action() != Action.GET && intent.action() != Action.DELETE)) {
        continue;
      }
      if (id != null
          && (Annotations.nameField(type) != null
              || Identifiers.field(request, Resource::canBeKey, Resource.namesOf(id, true))
                  != null)) {
        return id;
      }
      FieldDescriptor field =
          request.getFields().size() == 1
              ? request.getFields().get(0)
              : Identifiers.field(request, Kinds::isText, "name");
      if (asked == null && field != null && (id == null || field.getName().equals("name"))) {
        asked = Identifiers.field(type, Resource::canBeKey, field.getName());
      }
    }
    return asked != null ? asked : id;
  }

  private static List<NamePattern> patterns(
      Descriptor type, FieldDescriptor key, List<Intent> own) {
    Stream<NamePattern> declared =
        key.equals(Annotations.nameField(type))
            ? Annotations.patterns(type).stream()
            : Stream.empty();
    Stream<NamePattern> inPaths =
        own.stream()
            .filter(intent -> key.getName().equals("name") && intent.action() == Action.GET)
            .flatMap(intent -> Annotations.patterns(intent.method()).stream());
    List<NamePattern> all = Stream.concat(declared, inPaths).distinct().toList();
    List<NamePattern> inCollections = all.stream().filter(NamePattern::isInCollection).toList();
    return inCollections.isEmpty() && isAlwaysThere(own)
        ? all.stream().filter(NamePattern::isSingleton).toList()
        : inCollections;
  }
}
