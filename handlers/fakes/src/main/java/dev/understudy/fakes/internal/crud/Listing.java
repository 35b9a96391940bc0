package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.query.ListFilter;
import dev.understudy.fakes.internal.query.ListOrder;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.Instruction;
import dev.understudy.fakes.internal.resource.ListShape;
import dev.understudy.fakes.internal.resource.ReplyShape;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.state.Slice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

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
    Query query = new Query(transaction, request);
    return family.requireParent(transaction, query.parent).thenCompose(unused -> query.start());
  }

  /**
   * One request. It reads only as far into the table as its page needs, where that can be known.
   */
  private final class Query {
    private static final int ALL = Integer.MAX_VALUE;

    final String parent;
    private final Transaction transaction;
    private final ReplyShape reply = binding.reply();
    private final Predicate<Message> filter;
    private final ListOrder order;
    private final Set<String> named;
    private final Paging paging;
    private final boolean anywhere;
    private final boolean hidesDeleted;
    private final boolean looksInside;
    private final boolean isSorted;

    Query(Transaction transaction, DynamicMessage request) {
      Resource resource = table.resource;
      Instruction wanted = binding.request().read(request);
      this.transaction = transaction;
      parent = wanted.parent();
      filter = ListFilter.parse(shape.filterIn(request), resource.type()).and(wanted.narrowing());
      order = new ListOrder(shape.orderIn(request), resource.type());
      isSorted = !shape.orderIn(request).isBlank();
      named = shape.keysIn(request);
      anywhere = !binding.request().hasParent() || table.keys.prefixUnder(parent).isEmpty();
      hidesDeleted = resource.tombstone() != null && !shape.showsDeleted(request);
      looksInside =
          hidesDeleted || binding.request().narrows(request) || !shape.filterIn(request).isEmpty();
      paging = Paging.of(shape.paging, request, reply.hasNextToken(), resource.table());
    }

    CompletableFuture<List<DynamicMessage>> start() {
      boolean mustCount = reply.hasTotal() && selects();
      boolean knowsPlace = paging.token().hint() > 0 || paging.token().equals(PageToken.START);
      return isSorted || mustCount || !knowsPlace
          ? read(0, ALL)
          : read(paging.token().hint(), paging.reach());
    }

    private boolean selects() {
      return !anywhere || !named.isEmpty() || looksInside;
    }

    /** Each attempt reads its rows at one moment, so a page never mixes two. */
    @SuppressWarnings("FutureReturnValueIgnored") // The inner future is what this gives.
    private CompletableFuture<List<DynamicMessage>> read(long from, int limit) {
      return transaction
          .scan(table.resource.table(), from, limit, slice -> answer(slice, from, limit))
          .thenCompose(Function.identity());
    }

    private CompletableFuture<List<DynamicMessage>> answer(Slice slice, long from, int limit) {
      Map<String, Slice.Row> rows = new LinkedHashMap<>();
      slice.rows().stream()
          .filter(this::isListed)
          .limit(limit == ALL && from == 0 ? ALL : paging.reach())
          .forEach(row -> rows.put(row.key(), row));
      Function<String, DynamicMessage> records = key -> decode(requireNonNull(rows.get(key)));
      ToLongFunction<String> hints = key -> requireNonNull(rows.get(key)).place();
      List<String> keys = order.sort(List.copyOf(rows.keySet()), records);
      if (from > 0 && !paging.token().isAtStartOf(keys)) {
        return read(0, ALL);
      }
      if (keys.size() < paging.reach() && slice.rows().size() == limit) {
        return read(from, Ints.saturatedCast(8L * limit));
      }
      Paging.Page page =
          from > 0 ? paging.resumed(keys, hints) : paging.within(keys, isSorted, hints);
      List<DynamicMessage> listed = page.keys().stream().map(records).toList();
      return CompletableFuture.completedFuture(
          reply.holdsOne()
              ? listed.stream().map(reply::of).toList()
              : List.of(
                  reply.ofPage(
                      listed,
                      selects() ? keys.size() : slice.tableSize(),
                      paging.size(),
                      page.nextToken())));
    }

    private boolean isListed(Slice.Row row) {
      if ((!anywhere && !Keys.isChild(row.key(), parent))
          || (!named.isEmpty() && !named.contains(row.key()))) {
        return false;
      }
      DynamicMessage record = looksInside ? decode(row) : null;
      return record == null || (!(hidesDeleted && table.isDeleted(record)) && filter.test(record));
    }

    private DynamicMessage decode(Slice.Row row) {
      return table.behaviours.visible(table.decode(row.key(), row.value()));
    }
  }
}
