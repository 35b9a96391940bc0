package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.stream.Stream;

/** What one method does to which resource. */
public record CrudMethod(Resource resource, Action action, RequestShape request, ReplyShape reply) {
  /** Throws {@link Unbound} if the method's messages do not suit the action. */
  static CrudMethod of(Schema schema, MethodDescriptor method, Resource resource, Action action) {
    if (method.isClientStreaming() || (method.isServerStreaming() && action != Action.LIST)) {
      throw new Unbound("only a list can be a stream, and only of replies");
    }
    return new CrudMethod(
        resource,
        action,
        new RequestShape(method.getInputType(), resource, action),
        new ReplyShape(schema, method, resource, action));
  }

  /** Such as {@code get Book}. */
  public String title() {
    return action + " " + resource.type().getName();
  }

  /** Such as {@code list Book by author, ignoring filter}. */
  public String describe() {
    List<String> by =
        action == Action.LIST
            ? Stream.concat(
                    Stream.ofNullable(request.parent),
                    request.filters.stream().map(RecordInRequest.Copy::to))
                .map(FieldDescriptor::getName)
                .toList()
            : action == Action.CREATE ? List.of() : List.of(resource.key().getName());
    List<String> ignored = request.ignored();
    return title()
        + (by.isEmpty() ? "" : " by " + String.join(" and ", by))
        + (ignored.isEmpty() ? "" : " [ignores " + String.join(", ", ignored) + "]");
  }
}
