package dev.understudy.fakes.internal.query;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads an {@code order_by} in the syntax of AIP-132, such as {@code author.name, year desc}. */
public final class ListOrder {
  private record Term(QueryPath path, boolean descending) {}

  private final List<Term> terms = new ArrayList<>();

  /** Throws INVALID_ARGUMENT, with the column, for an order that is wrong. */
  public ListOrder(String order, Descriptor type) {
    QueryText text = new QueryText("order_by", order);
    if (text.atEnd()) {
      return;
    }
    do {
      boolean negated = text.takes("-");
      int column = text.column();
      QueryPath path = new QueryPath(type, text.path(), text);
      if (path.isMany() || path.isMessage()) {
        throw text.error(column, path.name + " is not a single value, so it has no order");
      }
      boolean descending = text.takesWord("desc") || text.takesWord("DESC");
      if (!descending && !text.takesWord("asc")) {
        text.takesWord("ASC");
      }
      terms.add(new Term(path, negated || descending));
    } while (text.takes(","));
    if (!text.atEnd()) {
      throw text.expected("desc, a comma or the end");
    }
  }

  /** Items that are level stay as they were. A value that is missing comes first. */
  public <T> List<T> sort(List<T> items, Function<T, ? extends Message> record) {
    if (terms.isEmpty()) {
      return items;
    }
    Map<T, List<@Nullable Object>> values = new HashMap<>();
    items.forEach(item -> values.put(item, valuesOf(record.apply(item))));
    return items.stream()
        .sorted(
            (one, other) ->
                compare(requireNonNull(values.get(one)), requireNonNull(values.get(other))))
        .toList();
  }

  private List<@Nullable Object> valuesOf(Message record) {
    List<@Nullable Object> values = new ArrayList<>();
    for (Term term : terms) {
      List<Object> found = term.path.values(record, false);
      values.add(found.isEmpty() ? null : QueryValues.of(term.path.end(), found.get(0)));
    }
    return values;
  }

  private int compare(List<@Nullable Object> one, List<@Nullable Object> other) {
    for (int i = 0; i < terms.size(); i++) {
      int order = QueryValues.compare(one.get(i), other.get(i));
      if (order != 0) {
        return terms.get(i).descending ? -Integer.signum(order) : order;
      }
    }
    return 0;
  }
}
