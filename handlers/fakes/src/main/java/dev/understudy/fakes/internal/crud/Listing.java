package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.generate.Fingerprint;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.ReplyShape;
import dev.understudy.fakes.internal.resource.RequestShape;
import dev.understudy.fakes.internal.resource.Resource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lists records, in the order that they were created. */
final class Listing implements Operation {
  /** The default page size too, where a client is able to ask for the next page. */
  private static final int MAX_PAGE_SIZE = 1000;

  private final Table table;
  private final Family family;
  private final RequestShape shape;
  private final ReplyShape reply;

  Listing(CrudMethod binding, Table table, Family family) {
    this.table = table;
    this.family = family;
    this.shape = binding.request();
    this.reply = binding.reply();
  }

  /** Whether a record equals the request in each filtering field that the request sets. */
  static boolean matches(RequestShape shape, Message request, Message record) {
    return shape.filters.stream()
        .allMatch(
            filter ->
                !filter.isSetIn(request)
                    || filter.valueIn(request).equals(record.getField(filter.to())));
  }

  @Override
  public CompletableFuture<List<DynamicMessage>> run(
      Transaction transaction, DynamicMessage request) {
    for (NestedField path : shape.paging.fields()) {
      if (path.get(request) instanceof Number number
          && Resource.keyText(path.last(), number).startsWith("-")) {
        throw CrudStatuses.invalid(path + " is " + number + "; use zero or more");
      }
    }
    String parent = RequestShape.text(request, shape.parent);
    // A parent that may be left out, or that the schema gives no form, then means any.
    String prefix = shape.parent == null ? "" : table.keys.prefixUnder(parent);
    List<String> under = prefix.isEmpty() ? null : NamePattern.split(parent);
    return family
        .requireParent(transaction, parent)
        .thenCompose(
            unused -> transaction.scan(table.resource.table(), rows -> page(rows, under, request)));
  }

  private List<DynamicMessage> page(
      Map<String, String> rows, @Nullable List<String> parent, DynamicMessage request) {
    boolean filtered = shape.filters.stream().anyMatch(filter -> filter.isSetIn(request));
    Function<String, DynamicMessage> record =
        key -> table.visible(table.decode(key, requireNonNull(rows.get(key))));
    List<String> keys =
        rows.keySet().stream()
            .filter(key -> parent == null || Keys.isChild(key, parent))
            .filter(key -> !filtered || matches(shape, request, record.apply(key)))
            .toList();
    PageRequest paging = shape.paging;
    long size = paging.sizeIn(request) > 0 ? paging.sizeIn(request) : Integer.MAX_VALUE;
    if (paging.token() != null && reply.hasNextToken()) {
      size = Math.min(size, MAX_PAGE_SIZE);
    }
    long query = query(request);
    String token = paging.tokenIn(request);
    long skipped =
        paging.skippedIn(request, size)
            + (token.isEmpty() ? 0 : PageToken.position(token, keys, query));
    int start = (int) Math.min(keys.size(), skipped);
    int end = (int) Math.min(keys.size(), start + size);
    List<DynamicMessage> records = keys.subList(start, end).stream().map(record).toList();
    return reply.holdsOne()
        ? records.stream().map(reply::of).toList()
        : List.of(
            reply.ofPage(
                records,
                keys.size(),
                size,
                end < keys.size() ? PageToken.before(keys, end, query) : null));
  }

  private long query(DynamicMessage request) {
    DynamicMessage.Builder rest = request.toBuilder();
    shape.paging.fields().forEach(path -> rest.clearField(path.fields().get(0)));
    return Fingerprint.mix(table.resource.table().hashCode(), Fingerprint.of(rest.buildPartial()));
  }
}
