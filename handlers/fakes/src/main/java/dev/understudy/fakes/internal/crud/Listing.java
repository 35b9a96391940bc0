package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.query.ListFilter;
import dev.understudy.fakes.internal.query.ListOrder;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.Instruction;
import dev.understudy.fakes.internal.resource.ListShape;
import dev.understudy.fakes.internal.resource.ReplyShape;
import dev.understudy.fakes.internal.resource.Resource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;

/** Lists records: in the order that they were created, unless asked for another. */
final class Listing implements Operation {
  private final CrudMethod binding;
  private final ListShape shape;
  private final Table table;
  private final Family family;

  Listing(CrudMethod binding, ListShape shape, Table table, Family family) {
    this.binding = binding;
    this.shape = shape;
    this.table = table;
    this.family = family;
  }

  @Override
  public CompletableFuture<List<DynamicMessage>> run(
      Transaction transaction, DynamicMessage request) {
    Resource resource = table.resource;
    Instruction wanted = binding.request().read(request);
    Predicate<Message> filter =
        ListFilter.parse(shape.filterIn(request), resource.type()).and(wanted.narrowing());
    ListOrder order = new ListOrder(shape.orderIn(request), resource.type());
    Set<String> named = shape.keysIn(request);
    // A parent that may be left out, or that the schema gives no form, then means any.
    boolean anywhere =
        !binding.request().hasParent() || table.keys.prefixUnder(wanted.parent()).isEmpty();
    boolean hidesDeleted = resource.tombstone() != null && !shape.showsDeleted(request);
    boolean looksInside =
        hidesDeleted || binding.request().narrows(request) || !shape.filterIn(request).isEmpty();
    return family
        .requireParent(transaction, wanted.parent())
        .thenCompose(
            unused ->
                transaction.scan(
                    resource.table(),
                    rows -> {
                      Function<String, DynamicMessage> read =
                          key ->
                              table.behaviours.visible(
                                  table.decode(key, requireNonNull(rows.get(key))));
                      Predicate<DynamicMessage> passes =
                          record ->
                              !(hidesDeleted && table.isDeleted(record)) && filter.test(record);
                      List<String> keys =
                          rows.keySet().stream()
                              .filter(
                                  key ->
                                      (anywhere || Keys.isChild(key, wanted.parent()))
                                          && (named.isEmpty() || named.contains(key)))
                              .filter(key -> !looksInside || passes.test(read.apply(key)))
                              .toList();
                      return replies(order.sort(keys, read), read, request);
                    }));
  }

  private List<DynamicMessage> replies(
      List<String> keys, Function<String, DynamicMessage> read, DynamicMessage request) {
    ReplyShape reply = binding.reply();
    ListPage page =
        ListPage.of(keys, shape.paging, request, reply.hasNextToken(), table.resource.table());
    List<DynamicMessage> records = page.keys().stream().map(read).toList();
    return reply.holdsOne()
        ? records.stream().map(reply::of).toList()
        : List.of(reply.ofPage(records, keys.size(), page.size(), page.nextToken()));
  }
}
