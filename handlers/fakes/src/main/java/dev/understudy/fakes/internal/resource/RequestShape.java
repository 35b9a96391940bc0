package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.api.FieldBehavior;
import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each field of a method's request means. A field that it lacks is null. */
public final class RequestShape {
  /** Null unless the method lists. */
  public final @Nullable ListShape list;

  final @Nullable FieldDescriptor parent;
  final @Nullable RecordInRequest body;
  final @Nullable Batch batch;

  /** Fields that a record must equal, where they are set. */
  final List<RecordInRequest.Copy> filters = new ArrayList<>();

  private final Resource resource;
  private final Action action;
  private final RequestFields fields;

  /** For each part of the key, the ways to it. The first that is set counts. */
  private final List<List<NestedField>> keys = new ArrayList<>();

  private final @Nullable FieldDescriptor newId;
  private final @Nullable NestedField mask;
  private final @Nullable NestedField etag;
  private final @Nullable FieldDescriptor validateOnly;
  private final @Nullable FieldDescriptor allowMissing;
  private final @Nullable FieldDescriptor force;

  /** What a batch says once for all the records that it creates. */
  private final List<RecordInRequest.Copy> forAll = new ArrayList<>();

  private final @Nullable FieldDescriptor only;
  private final boolean idIsRequired;

  /** Throws {@link Unbound} if the request lacks what the action needs. */
  RequestShape(
      Descriptor type,
      Resource resource,
      Action action,
      boolean several,
      @Nullable FieldDescriptor only) {
    this.resource = resource;
    this.action = action;
    fields = new RequestFields(type, resource.counterparts());
    this.only = only;
    boolean listing = action == Action.LIST;
    boolean bare = type.equals(resource.type());
    batch = several ? Batch.of(fields, resource, action) : null;
    body =
        !action.writes() || several
            ? null
            : only == null
                ? RecordInRequest.of(type, resource)
                : RecordInRequest.of(type, resource, only);
    if (bare && !listing) {
      fields.take(NestedField.of());
    }
    parent =
        resource.isNamed()
                && !resource.isSingleton()
                && !bare
                && (listing || several || action.creates())
            ? fields.take(Kinds::isText, parentNames(resource, listing))
            : null;
    newId =
        action.creates()
                && (parent != null || (!resource.patterns().isEmpty() && !resource.isSingleton()))
            ? fields.take(Kinds::isText, idNames(resource))
            : null;
    idIsRequired = newId != null && Annotations.behaviours(newId).contains(FieldBehavior.REQUIRED);
    list = listing ? new ListShape(fields, resource) : null;
    mask = action == Action.UPDATE || action == Action.UPSERT ? takeMask() : null;
    etag = action.onlyReads() || action == Action.CREATE ? null : takeEtag();
    validateOnly = fields.take(Kinds::isFlag, "validate_only", "dry_run");
    allowMissing = fields.take(Kinds::isFlag, "allow_missing", "create_if_not_found");
    force = fields.take(Kinds::isFlag, "force", "recursive");
    if (!listing && !several) {
      resource.keyFields().forEach(part -> keys.add(waysTo(part)));
    }
    if (body != null) {
      Stream.concat(
              Stream.ofNullable(body.whole()),
              body.copies().stream().map(RecordInRequest.Copy::from))
          .forEach(fields::take);
    } else if (!action.writes()) {
      findFilters(listing);
    } else if (action == Action.CREATE) {
      RecordInRequest.Copy.among(NestedField.of(), type, resource).stream()
          .filter(copy -> !fields.isTaken(copy.from().last()))
          .forEach(forAll::add);
      forAll.forEach(copy -> fields.take(copy.from()));
    }
  }

  public boolean isBatch() {
    return batch != null;
  }

  /** Whether a list is asked for under a parent. */
  public boolean hasParent() {
    return parent != null;
  }

  public boolean onlyValidates(Message request) {
    return RequestFields.says(request, validateOnly)
        || (batch != null
            && itemsThatOnlyValidate(request)
                == Math.max(1, request.getRepeatedFieldCount(batch.items())));
  }

  private long itemsThatOnlyValidate(Message request) {
    RequestShape item = batch == null ? null : batch.item();
    return batch == null || item == null || item.validateOnly == null
        ? 0
        : ((List<?>) request.getField(batch.items()))
            .stream().filter(each -> item.onlyValidates((Message) each)).count();
  }

  /** Whether the request sets a field that {@link Instruction#narrowing} looks at. */
  public boolean narrows(Message request) {
    return filters.stream().anyMatch(filter -> filter.isSetIn(request));
  }

  /** The name of a batch's list, and its size. */
  public Map.Entry<String, Integer> itemsIn(Message request) {
    FieldDescriptor items = requireNonNull(batch).items();
    return Map.entry(items.getName(), request.getRepeatedFieldCount(items));
  }

  /** One item of a batch. Throws if it is wrong. */
  public Instruction readItem(Message request, int index) {
    Instruction item = requireNonNull(batch).read(request, index, read(request));
    if (forAll.isEmpty()) {
      return item;
    }
    DynamicMessage.Builder record = requireNonNull(item.body()).toBuilder();
    forAll.stream()
        .filter(copy -> copy.isSetIn(request) && !Kinds.isSet(record, copy.to()))
        .forEach(copy -> record.setField(copy.to(), copy.valueIn(request, resource)));
    return item.withBody(record.buildPartial());
  }

  /** Throws if the request is wrong. */
  public Instruction read(Message request) {
    String id = RequestFields.text(request, newId);
    if (id.contains("/") || (id.isEmpty() && idIsRequired)) {
      throw Status.INVALID_ARGUMENT
          .withDescription(
              requireNonNull(newId).getName()
                  + (id.isEmpty() ? " is required" : " cannot have a slash in it"))
          .asRuntimeException();
    }
    List<String> paths = mask == null ? null : pathsIn(mask.get(request));
    if (only != null && paths != null) {
      paths = paths.isEmpty() ? null : below(only, paths);
    }
    if (itemsThatOnlyValidate(request) > 0 && !onlyValidates(request)) {
      throw Status.INVALID_ARGUMENT
          .withDescription(
              "a batch takes effect whole or not at all, so all its items must only validate, or none")
          .asRuntimeException();
    }
    // AIP-133 has the name in the body ignored, where the request has a field for the id.
    boolean keyless =
        list != null
            || batch != null
            || (action == Action.CREATE && newId != null && !resource.patterns().isEmpty());
    return new Instruction(
        keyless ? "" : resource.join(keys.stream().map(ways -> partIn(request, ways)).toList()),
        RequestFields.text(request, parent),
        id,
        body == null ? null : body.in(request),
        paths,
        body == null ? null : body.fieldsIn(request, only != null || paths != null),
        etag == null ? "" : (String) etag.get(request),
        RequestFields.says(request, allowMissing),
        RequestFields.says(request, force),
        record ->
            filters.stream()
                .allMatch(
                    filter ->
                        !filter.isSetIn(request)
                            || filter
                                .valueIn(request, resource)
                                .equals(record.getField(filter.to()))));
  }

  /** The paths of the fields that have no effect. */
  List<String> ignored() {
    RequestShape item = batch == null ? null : batch.item();
    return Stream.of(
            fields.ignored(body == null || only != null ? null : body.input()),
            body == null ? Stream.<String>empty() : body.lost(),
            item == null
                ? Stream.<String>empty()
                : item.ignored().stream()
                    .map(path -> requireNonNull(batch).items().getName() + "." + path))
        .flatMap(paths -> paths)
        .toList();
  }

  private static String partIn(Message request, List<NestedField> ways) {
    return ways.stream()
        .map(path -> Resource.keyText(path.last(), path.get(request)))
        .filter(key -> !key.isEmpty())
        .findFirst()
        .orElse("");
  }

  private static List<String> pathsIn(Object mask) {
    return mask instanceof String text
        ? Splitter.on(',').trimResults().omitEmptyStrings().splitToList(text)
        : ((List<?>) mask).stream().map(String.class::cast).toList();
  }

  /** A FieldMask, a message like it, or its paths as text. */
  private @Nullable NestedField takeMask() {
    Predicate<FieldDescriptor> isText =
        field -> field.getJavaType() == FieldDescriptor.JavaType.STRING;
    FieldDescriptor standard =
        fields.take(
            field -> Kinds.isMessage(field, "google.protobuf.FieldMask"),
            "update_mask",
            "field_mask",
            "mask",
            "fields",
            "update_" + Identifiers.of(resource.type()) + "_field_mask");
    FieldDescriptor found =
        standard != null
            ? standard
            : fields.take(
                field ->
                    isText.test(field)
                        || (Kinds.isMessage(field)
                            && field.getMessageType().getFields().size() == 1
                            && isText.test(field.getMessageType().getFields().get(0))),
                "update_mask",
                "field_mask");
    if (found == null) {
      return null;
    }
    return isText.test(found)
        ? NestedField.of(found)
        : NestedField.of(found, found.getMessageType().getFields().get(0));
  }

  private @Nullable NestedField takeEtag() {
    FieldDescriptor stored = Identifiers.field(resource.type(), Kinds::isText, "etag");
    if (stored == null) {
      return null;
    }
    FieldDescriptor own = fields.take(Kinds::isText, "etag");
    NestedField whole = RecordInRequest.locate(fields.type, resource.type());
    return own != null ? NestedField.of(own) : whole == null ? null : whole.then(stored);
  }

  /** A mask may start at the one field that the method changes, and cannot reach another. */
  private List<String> below(FieldDescriptor field, List<String> paths) {
    boolean startsAtRecord =
        (!Kinds.isMessage(field) && !field.isMapField())
            || RecordInRequest.locate(fields.type, resource.type()) != null;
    return paths.stream()
        .map(
            path ->
                startsAtRecord || path.equals("*") || (path + ".").startsWith(field.getName() + ".")
                    ? path
                    : field.getName() + "." + path)
        .toList();
  }

  private List<NestedField> waysTo(FieldDescriptor part) {
    List<NestedField> ways = new ArrayList<>();
    String[] names = Resource.namesOf(part, part.equals(resource.key()));
    FieldDescriptor own = ownKey(part, names);
    if (own != null) {
      ways.add(NestedField.of(own));
    }
    NestedField whole = RecordInRequest.locate(fields.type, resource.type());
    FieldDescriptor input = body == null ? null : body.input();
    if (whole != null) {
      ways.add(whole.then(part));
    } else if (input != null) {
      Stream.ofNullable(
              resource.counterparts().field(input.getMessageType(), Resource::canBeKey, names))
          .forEach(inner -> ways.add(NestedField.of(input, inner)));
    }
    if (ways.isEmpty() && (action != Action.CREATE || !part.equals(resource.key()))) {
      throw new Unbound(
          fields.type.getName()
              + " has no field for the "
              + part.getName()
              + " of the "
              + resource.type().getName()
              + (fields.type.getFields().isEmpty()
                  ? ""
                  : "; " + resource.setting("fields") + " can map one"));
    }
    ways.forEach(fields::take);
    return ways;
  }

  private @Nullable FieldDescriptor ownKey(FieldDescriptor part, String[] names) {
    if (!resource.patterns().isEmpty()) {
      return fields.take(Kinds::isText, part.getName(), "name", Identifiers.of(resource.type()));
    }
    FieldDescriptor named = fields.take(Resource::canBeKey, names);
    // A request such as StringValue or NoteId has nothing else that it could mean.
    boolean lone = fields.type.getFields().size() == 1 && !action.writes();
    return named == null && lone ? fields.take(Resource::canBeKey, "value", "key") : named;
  }

  /** Beside a key, only another id narrows the search, as the user's does for a note. */
  private void findFilters(boolean listing) {
    for (FieldDescriptor field : fields.type.getFields()) {
      FieldDescriptor target = resource.counterparts().in(resource.type(), field);
      if (target != null
          && !fields.isTaken(field)
          && !target.isRepeated()
          && Counterparts.areComparable(field, target)
          && (listing
              ? resource.isCompound() || !resource.keyFields().contains(target)
              : Identifiers.of(target).endsWith("_id"))) {
        filters.add(new RecordInRequest.Copy(NestedField.of(field), target));
        fields.take(NestedField.of(field));
      }
    }
  }

  /** Older APIs name the field after the parent, as {@code project}. */
  private static String[] parentNames(Resource resource, boolean listing) {
    Stream<String> kinds =
        resource.patterns().stream()
            .map(NamePattern::parent)
            .filter(NamePattern::isInCollection)
            .flatMap(parent -> Identifiers.singulars(parent.collection()).stream());
    return Stream.of(
            Stream.of("parent"),
            kinds,
            Stream.ofNullable(
                listing
                        && resource.patterns().stream()
                            .anyMatch(pattern -> !pattern.parent().segments().isEmpty())
                    ? "name"
                    : null))
        .flatMap(names -> names)
        .toArray(String[]::new);
  }

  /**
   * The id of a BackupSchedule may also be {@code schedule_id}, or be named after its collection.
   */
  private static String[] idNames(Resource resource) {
    String noun = Identifiers.of(resource.type());
    Stream<String> collections =
        resource.patterns().stream()
            .flatMap(pattern -> Identifiers.singulars(pattern.collection()).stream());
    return Stream.concat(
            Stream.of(noun + "_id", "id"),
            Stream.concat(collections, Stream.of(noun.replaceFirst(".*_", "")))
                .map(name -> name + "_id"))
        .toArray(String[]::new);
  }
}
