package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one method does to which resource.
 *
 * @param only the one field that it changes, if it is named after one
 */
public record CrudMethod(
    Resource resource,
    Action action,
    @Nullable FieldDescriptor only,
    RequestShape request,
    ReplyShape reply) {
  /** Throws {@link Unbound} if the method's messages do not suit the action. */
  static CrudMethod of(Schema schema, Intent intent, Resource resource) {
    MethodDescriptor method = intent.method();
    Action action = intent.action();
    if (method.isClientStreaming() || (method.isServerStreaming() && action != Action.LIST)) {
      throw new Unbound("only a list can be a stream, and only of replies");
    }
    if (action == Action.UNDELETE && resource.tombstone() == null) {
      throw new Unbound(
          resource.type().getName() + " has no delete_time or state to show that it is deleted");
    }
    if (resource.isSingleton()
        && action != Action.GET
        && action != Action.UPDATE
        && action != Action.UPSERT) {
      throw new Unbound(
          resource.type().getName() + " is a singleton, which is only read and updated");
    }
    try {
      return new CrudMethod(
          resource,
          action,
          intent.only(),
          new RequestShape(method.getInputType(), resource, action, intent.batch(), intent.only()),
          new ReplyShape(schema, method, resource, action, intent.batch()));
    } catch (Unbound single) {
      // The settings give only the action.
      if (intent.name() != null
          || intent.batch()
          || action == Action.LIST
          || method.getInputType().getFields().stream().noneMatch(Kinds::isList)) {
        throw single;
      }
      return of(schema, intent.asBatch(), resource);
    }
  }

  /** Such as {@code get Book}. */
  public String title() {
    return (request.isBatch() ? "batch " : "")
        + (action == Action.DELETE && resource.tombstone() != null ? "soft " : "")
        + action
        + " "
        + resource.type().getName()
        + (only == null ? "" : "." + only.getName());
  }

  /** Such as {@code list Book by author}, and what it ignores. */
  public String describe() {
    List<String> by = selectors().map(FieldDescriptor::getName).toList();
    List<String> ignored = request.ignored();
    return title()
        + (by.isEmpty() ? "" : " by " + String.join(" and ", by))
        + (ignored.isEmpty()
            ? ""
            : " [ignores " + String.join(", ", ignored) + advice(ignored) + "]");
  }

  private String advice(List<String> ignored) {
    if (ignored.stream().allMatch(resource.counterparts()::isSwitchedOff)) {
      return "";
    }
    return only != null
            && ignored.stream().anyMatch(name -> resource.type().findFieldByName(name) != null)
        ? "; " + resource.setting("methods") + " can make it a whole update"
        : "; see " + resource.setting("fields");
  }

  private Stream<FieldDescriptor> selectors() {
    if (request.list == null) {
      return action == Action.CREATE ? Stream.empty() : resource.keyFields().stream();
    }
    return Stream.of(
            Stream.ofNullable(request.parent),
            request.filters.stream().map(RecordInRequest.Copy::to),
            request.list.selectors())
        .flatMap(fields -> fields);
  }
}
