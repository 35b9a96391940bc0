package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each field of a method's request means. A field that it lacks is null. */
public final class RequestShape {
  /** The ways to the record's key. The first that is set counts. */
  public final List<NestedField> keys = new ArrayList<>();

  /** The last segment of a new resource name. */
  public final @Nullable FieldDescriptor newId;

  public final @Nullable FieldDescriptor parent;
  public final @Nullable RecordInRequest body;

  /** Fields that a record must equal, where they are set. */
  public final List<RecordInRequest.Copy> filters = new ArrayList<>();

  public final PageRequest paging;
  public final @Nullable FieldDescriptor mask;
  public final @Nullable FieldDescriptor etag;
  public final @Nullable FieldDescriptor validateOnly;
  public final @Nullable FieldDescriptor allowMissing;
  public final @Nullable FieldDescriptor force;

  private final Descriptor type;
  private final Set<FieldDescriptor> understood = new HashSet<>();

  /** Throws {@link Unbound} if the request lacks what the action needs. */
  RequestShape(Descriptor type, Resource resource, Action action) {
    this.type = type;
    boolean listing = action == Action.LIST;
    boolean bare = type.equals(resource.type());
    String noun = Identifiers.of(resource.type());
    body = action.writes() ? RecordInRequest.of(type, resource) : null;
    parent =
        resource.isNamed() && !bare && (listing || action.creates())
            ? take(Kinds::isText, parentNames(resource))
            : null;
    newId =
        action.creates() && (parent != null || !resource.patterns().isEmpty()) && !bare
            ? take(Kinds::isText, noun + "_id", "id")
            : null;
    paging = listing ? PageRequest.of(type) : new PageRequest(null, null, null, null);
    mask =
        action.writes() && !bare
            ? take(
                field -> Kinds.isMessage(field, "google.protobuf.FieldMask"),
                "update_mask",
                "field_mask",
                "mask",
                "fields")
            : null;
    etag = action == Action.DELETE ? take(Kinds::isText, "etag") : null;
    validateOnly = bare ? null : take(Kinds::isFlag, "validate_only");
    allowMissing = bare ? null : take(Kinds::isFlag, "allow_missing");
    force = bare ? null : take(Kinds::isFlag, "force");
    if (!listing) {
      findKeys(resource, action);
    } else if (Identifiers.field(type, Kinds::isList, "ids", "names", noun + "_ids") != null) {
      throw new Unbound("it asks for several records by id");
    }
    if (body == null && (listing || !bare)) {
      findFilters(resource, listing);
    }
    Stream.of(
            keys.stream(),
            paging.fields().stream(),
            filters.stream().map(RecordInRequest.Copy::from),
            bodyPaths())
        .flatMap(paths -> paths)
        .forEach(path -> understood.add(path.fields().get(0)));
    if (bare) {
      understood.addAll(type.getFields());
    }
  }

  /** Whether a request has a flag, and it is set. */
  public static boolean says(Message request, @Nullable FieldDescriptor flag) {
    return flag != null && (Boolean) request.getField(flag);
  }

  /** The value of a string field; empty if the request has no such field. */
  public static String text(Message request, @Nullable FieldDescriptor field) {
    return field == null ? "" : (String) request.getField(field);
  }

  /** The key in a request, or empty. */
  public String keyIn(Message request) {
    return keys.stream()
        .map(path -> Resource.keyText(path.last(), path.get(request)))
        .filter(key -> !key.isEmpty())
        .findFirst()
        .orElse("");
  }

  /** The names of the fields that have no effect. */
  List<String> ignored() {
    return type.getFields().stream()
        .filter(field -> !understood.contains(field))
        .map(FieldDescriptor::getName)
        .toList();
  }

  private void findKeys(Resource resource, Action action) {
    NestedField whole = RecordInRequest.locate(type, resource.type());
    FieldDescriptor own =
        whole != null && whole.fields().isEmpty() ? null : ownKey(resource, action);
    if (own != null) {
      keys.add(NestedField.of(own));
    }
    if (whole != null) {
      keys.add(whole.then(resource.key()));
    } else if (body != null && body.copies().get(0).from().fields().size() > 1) {
      FieldDescriptor input = body.copies().get(0).from().fields().get(0);
      FieldDescriptor inner =
          Identifiers.field(input.getMessageType(), Resource::canBeKey, resource.keyNames());
      if (inner != null) {
        keys.add(NestedField.of(input, inner));
      }
    }
    if (keys.isEmpty() && action != Action.CREATE) {
      throw new Unbound(
          type.getName()
              + " has no field for the "
              + resource.key().getName()
              + " of the "
              + resource.type().getName());
    }
  }

  private @Nullable FieldDescriptor ownKey(Resource resource, Action action) {
    Predicate<FieldDescriptor> fits =
        field -> Resource.canBeKey(field) && !understood.contains(field);
    if (!resource.patterns().isEmpty()) {
      return Identifiers.field(
          type,
          fits.and(Kinds::isText),
          resource.key().getName(),
          "name",
          Identifiers.of(resource.type()));
    }
    FieldDescriptor named = Identifiers.field(type, fits, resource.keyNames());
    // A request such as StringValue or NoteId has nothing else that it could mean.
    boolean lone = type.getFields().size() == 1 && !action.writes();
    return named == null && lone ? Identifiers.field(type, fits, "value", "key") : named;
  }

  /** Beside a key, only another id narrows the search, as the user's does for a note. */
  private void findFilters(Resource resource, boolean listing) {
    for (RecordInRequest.Copy copy : RecordInRequest.Copy.among(NestedField.of(), type, resource)) {
      boolean spoken =
          understood.contains(copy.from().last())
              || paging.fields().contains(copy.from())
              || keys.contains(copy.from());
      if (!spoken
          && !copy.to().isRepeated()
          && (listing || Identifiers.of(copy.to()).endsWith("_id"))) {
        filters.add(copy);
      }
    }
  }

  private Stream<NestedField> bodyPaths() {
    return body == null
        ? Stream.empty()
        : Stream.concat(
                Stream.ofNullable(body.whole()),
                body.copies().stream().map(RecordInRequest.Copy::from))
            .filter(path -> !path.fields().isEmpty());
  }

  /** Older APIs name the field after the parent, as {@code project}. */
  private static String[] parentNames(Resource resource) {
    Stream<String> kinds =
        resource.patterns().stream()
            .map(NamePattern::parent)
            .filter(NamePattern::isInCollection)
            .flatMap(parent -> Identifiers.singulars(parent.collection()).stream());
    return Stream.concat(Stream.of("parent"), kinds).toArray(String[]::new);
  }

  private @Nullable FieldDescriptor take(Predicate<FieldDescriptor> fits, String... names) {
    FieldDescriptor field = Identifiers.field(type, fits, names);
    if (field != null) {
      understood.add(field);
    }
    return field;
  }
}
