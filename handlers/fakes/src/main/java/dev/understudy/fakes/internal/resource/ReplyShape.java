package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.Operations;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.convention.PageRole;
import dev.understudy.schema.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a method's reply holds a record, or a list of them. */
public final class ReplyShape {
  /** A reply with no record may have a few fields that mean nothing here, such as a message. */
  private static final int MAX_STRANGE_FIELDS = 2;

  private final Resource resource;
  private final Descriptor type;
  private final @Nullable Descriptor operation;
  private final @Nullable NestedField whole;
  private final @Nullable FieldDescriptor list;
  private final @Nullable FieldDescriptor key;
  private final List<FieldDescriptor> successes;
  private final Map<FieldDescriptor, FieldDescriptor> copies = new LinkedHashMap<>();
  private final Map<NestedField, PageRole> pageFields = new LinkedHashMap<>();

  /** Throws {@link Unbound} if the reply has no place for what the action gives. */
  ReplyShape(Schema schema, MethodDescriptor method, Resource resource, Action action) {
    this.resource = resource;
    Descriptor result = Annotations.operationResult(schema, method);
    operation = result == null ? null : method.getOutputType();
    type = result == null ? method.getOutputType() : result;
    whole = RecordInRequest.locate(type, resource.type());
    boolean bare = type.equals(resource.type());
    list =
        action != Action.LIST || bare
            ? null
            : type.getFields().stream()
                .filter(field -> Kinds.isList(field) && Kinds.holds(field, resource.type()))
                .findFirst()
                .orElse(null);
    key = bare || list != null ? null : keyField();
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
    if (list != null) {
      for (NestedField path : PageRequest.fieldsOf(type)) {
        PageRole role = PageRole.of(path.last());
        if (role != null) {
          pageFields.put(path, role);
        }
      }
    } else if (whole == null) {
      RecordInRequest.Copy.among(NestedField.of(), type, resource).stream()
          .filter(copy -> Kinds.areAlike(copy.from().last(), copy.to()))
          .forEach(copy -> copies.put(copy.from().last(), copy.to()));
    }
    check(method, action);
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
      return finish(record, record);
    }
    DynamicMessage.Builder reply = successful();
    if (whole != null) {
      whole.set(reply, record);
    }
    Object id = key == null ? null : Resource.keyValue(key, resource.keyOf(record));
    if (key != null && id != null) {
      reply.setField(key, id);
    }
    copies.forEach(
        (to, from) -> {
          if (Kinds.isSet(record, from)) {
            reply.setField(to, Kinds.valueFor(to, record, from));
          }
        });
    return finish(reply.buildPartial(), record);
  }

  public DynamicMessage ofPage(
      List<DynamicMessage> records, long total, long pageSize, @Nullable String nextToken) {
    DynamicMessage.Builder reply = successful().setField(requireNonNull(list), records);
    pageFields.forEach(
        (path, role) -> {
          Object value = role.value(path.last(), total, pageSize, nextToken);
          if (value != null) {
            path.set(reply, value);
          }
        });
    return finish(reply.buildPartial(), DynamicMessage.getDefaultInstance(resource.type()));
  }

  private DynamicMessage.Builder successful() {
    DynamicMessage.Builder reply = DynamicMessage.newBuilder(type);
    successes.forEach(flag -> reply.setField(flag, true));
    return reply;
  }

  private DynamicMessage finish(DynamicMessage reply, DynamicMessage record) {
    return operation == null
        ? reply
        : Operations.done(
                operation,
                "operations/" + Integer.toHexString(record.toByteString().hashCode()),
                reply)
            .build();
  }

  private @Nullable FieldDescriptor keyField() {
    FieldDescriptor named = Identifiers.field(type, Resource::canBeKey, resource.keyNames());
    return named == null && type.getFields().size() == 1
        ? Identifiers.field(type, Resource::canBeKey, "value")
        : named;
  }

  private void check(MethodDescriptor method, Action action) {
    String name = resource.type().getName();
    if (action == Action.LIST) {
      if (list == null && (whole == null || !method.isServerStreaming())) {
        throw new Unbound(type.getName() + " has no list of " + name);
      }
    } else if (whole == null) {
      int strange =
          type.getFields().size() - copies.size() - successes.size() - (key == null ? 0 : 1);
      if (strange > MAX_STRANGE_FIELDS || (action == Action.GET && copies.isEmpty())) {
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
}
