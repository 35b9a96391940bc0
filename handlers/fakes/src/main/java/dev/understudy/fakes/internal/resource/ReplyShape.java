package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.convention.PageRole;
import dev.understudy.message.GoodNews;
import dev.understudy.schema.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a method's reply holds a record, or a list of them. */
public final class ReplyShape {
  /** A reply with no record may have a few fields that mean nothing here, such as a message. */
  private static final int MAX_STRANGE_FIELDS = 2;

  /** Whether the reply is an operation, whose result is what this makes. */
  public final boolean isLongRunning;

  private final Resource resource;
  private final Descriptor type;

  private final @Nullable NestedField whole;
  private final @Nullable FieldDescriptor list;
  private final @Nullable FieldDescriptor key;
  private final List<FieldDescriptor> successes;
  private final Map<FieldDescriptor, FieldDescriptor> copies = new LinkedHashMap<>();
  private final Map<NestedField, PageRole> pageFields = new LinkedHashMap<>();

  /** Throws {@link Unbound} if the reply has no place for what the action gives. */
  ReplyShape(
      Schema schema, MethodDescriptor method, Resource resource, Action action, boolean batch) {
    this.resource = resource;
    Descriptor result = Annotations.operationResult(schema, method);
    isLongRunning = result != null;
    type = result == null ? method.getOutputType() : result;
    whole = batch ? null : RecordInRequest.locate(type, resource.type());
    boolean bare = type.equals(resource.type());
    list =
        (action != Action.LIST && !batch) || bare
            ? null
            : type.getFields().stream()
                .filter(field -> Kinds.isList(field) && Kinds.holds(field, resource.type()))
                .findFirst()
                .orElse(null);
    key = bare || list != null || resource.keyFields().isEmpty() ? null : keyField(batch);
    successes =
        bare
            ? List.of()
            : type.getFields().stream()
                .filter(
                    field ->
                        Kinds.isFlag(field)
                            && Identifiers.of(field)
                                .matches(
                                    "(is_)?(ok|success(ful)?|found|created|updated|deleted|removed|result|status|value)"))
                .toList();
    if (list != null || batch) {
      for (NestedField path : PageRequest.fieldsOf(type)) {
        boolean counts =
            batch
                && Kinds.isInteger(path.last())
                && Identifiers.of(path.last())
                    .matches("(num_)?(created|updated|deleted|affected)(_count)?");
        PageRole role = counts ? PageRole.TOTAL : PageRole.of(path.last());
        if (role != null) {
          pageFields.put(path, role);
        }
      }
    } else if (whole == null) {
      for (FieldDescriptor field : type.getFields()) {
        FieldDescriptor from =
            Identifiers.field(resource.type(), own -> Kinds.areAlike(field, own), field.getName());
        if (from != null && !field.equals(key)) {
          copies.put(field, from);
        }
      }
    }
    check(method, action, batch);
  }

  /** Whether each reply holds one record, so that a list is a stream of them. */
  public boolean holdsOne() {
    return list == null;
  }

  /** Whether a reply can tell a client that there is another page. */
  public boolean hasNextToken() {
    return pageFields.containsValue(PageRole.NEXT_TOKEN);
  }

  public DynamicMessage of(DynamicMessage record) {
    if (whole != null && whole.fields().isEmpty()) {
      return record;
    }
    DynamicMessage.Builder reply = successful();
    if (whole != null) {
      whole.set(reply, record);
    }
    Object id = key == null ? null : idOf(record, key);
    if (key != null && id != null) {
      reply.setField(key, id);
    }
    copies.forEach(
        (to, from) -> {
          if (Kinds.isSet(record, from)) {
            reply.setField(to, Kinds.valueFor(to, record, from));
          }
        });
    return reply.buildPartial();
  }

  /** A page of a list, or all the records of a batch. */
  public DynamicMessage ofPage(
      List<DynamicMessage> records, long total, long pageSize, @Nullable String nextToken) {
    DynamicMessage.Builder reply = successful();
    if (list != null) {
      reply.setField(list, records);
    } else if (key != null) {
      reply.setField(
          key, records.stream().map(record -> idOf(record, key)).filter(Objects::nonNull).toList());
    }
    pageFields.forEach(
        (path, role) -> {
          Object value = role.value(path.last(), total, pageSize, nextToken);
          if (value != null) {
            path.set(reply, value);
          }
        });
    return reply.buildPartial();
  }

  private DynamicMessage.Builder successful() {
    DynamicMessage.Builder reply = DynamicMessage.newBuilder(type);
    successes.forEach(flag -> reply.setField(flag, true));
    return reply;
  }

  private @Nullable Object idOf(DynamicMessage record, FieldDescriptor place) {
    String text = Resource.keyText(resource.key(), record.getField(resource.key()));
    return place.getJavaType() == FieldDescriptor.JavaType.STRING
        ? text
        : Resource.keyValue(place, text);
  }

  private @Nullable FieldDescriptor keyField(boolean batch) {
    if (batch) {
      return Batch.keysIn(new RequestFields(type, resource.counterparts()), resource);
    }
    FieldDescriptor named =
        Identifiers.field(type, Resource::canBeKey, Resource.namesOf(resource.key(), true));
    return named == null && type.getFields().size() == 1
        ? Identifiers.field(type, Resource::canBeKey, "value")
        : named;
  }

  private void check(MethodDescriptor method, Action action, boolean batch) {
    String name = resource.type().getName();
    if (action == Action.LIST) {
      if (isLongRunning || (list == null && (whole == null || !method.isServerStreaming()))) {
        throw new Unbound(type.getName() + " has no list of " + name);
      }
    } else if (batch) {
      // A list of some other outcome for each item would be left empty.
      if (list == null
          && (action == Action.GET
              || type.equals(resource.type())
              || type.getFullName().equals(Annotations.OPERATION)
              || type.getFields().stream()
                  .anyMatch(
                      field ->
                          field.isRepeated()
                              && !field.equals(key)
                              && !GoodNews.tellsOfTrouble(field)))) {
        throw new Unbound(type.getName() + " has no list of " + name);
      }
    } else if (whole == null) {
      int strange =
          type.getFields().size() - copies.size() - successes.size() - (key == null ? 0 : 1);
      if (strange > MAX_STRANGE_FIELDS
          || (action == Action.GET && resource.keyFields().containsAll(copies.values()))) {
        throw new Unbound(type.getName() + " has no " + name + ", and is not made of its fields");
      }
    }
    for (FieldDescriptor field : type.getFields()) {
      boolean filled =
          type.equals(resource.type())
              || Kinds.holds(field, resource.type())
              || field.equals(key)
              || successes.contains(field)
              || copies.containsKey(field)
              || pageFields.containsKey(NestedField.of(field));
      if (field.isRequired() && !filled) {
        throw new Unbound(
            type.getName() + " requires " + field.getName() + ", which no record has");
      }
    }
  }

  /** Whether a page says how long the whole list is. */
  public boolean hasTotal() {
    return pageFields.containsValue(PageRole.TOTAL) || pageFields.containsValue(PageRole.PAGES);
  }
}
