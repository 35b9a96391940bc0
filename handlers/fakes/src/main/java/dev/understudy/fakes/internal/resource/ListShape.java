package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.PageRequest;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the fields of a request for a list mean. A field that it lacks is null. */
public final class ListShape {
  public final PageRequest paging;
  private final @Nullable FieldDescriptor filter;
  private final @Nullable FieldDescriptor order;
  private final @Nullable FieldDescriptor showDeleted;

  /** The keys of the records wanted. */
  private final @Nullable FieldDescriptor keys;

  ListShape(RequestFields fields, Resource resource) {
    paging = PageRequest.of(fields.type, resource.counterparts()::nameOf);
    paging.fields().forEach(fields::take);
    // A request that is the resource itself is an example of what is wanted.
    Predicate<FieldDescriptor> isQuery =
        field ->
            !fields.type.equals(resource.type())
                && !field.isRepeated()
                && Kinds.isText(Kinds.unwrapped(field));
    filter = fields.take(isQuery, "filter");
    order = fields.take(isQuery, "order_by");
    showDeleted =
        resource.tombstone() == null
            ? null
            : fields.take(Kinds::isFlag, "show_deleted", "include_deleted");
    keys = Batch.keysIn(fields, resource);
  }

  /** In the syntax of AIP-160. */
  public String filterIn(Message request) {
    return RequestFields.text(request, filter);
  }

  /** In the syntax of AIP-132. */
  public String orderIn(Message request) {
    return RequestFields.text(request, order);
  }

  public boolean showsDeleted(Message request) {
    return RequestFields.says(request, showDeleted);
  }

  /** Empty if any will do. */
  public Set<String> keysIn(Message request) {
    return keys == null ? Set.of() : Set.copyOf(Batch.keys(request, keys));
  }

  Stream<FieldDescriptor> selectors() {
    return Stream.of(keys, filter).filter(Objects::nonNull);
  }
}
