package dev.understudy.state;

import com.google.common.collect.ImmutableMap;
import dev.understudy.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Consecutive rows of a table, in the order that their keys were first set.
 *
 * @param tableSize how many rows the whole table has
 */
@Internal
public record Slice(List<Row> rows, int tableSize) {
  /** {@code place} is positive, and grows from row to row. */
  public record Row(long place, String key, String value) {}

  /** Of a copy of a whole table, whose rows are numbered from 1. */
  static Slice of(Map<String, String> table, long from, int limit) {
    // Seeds are immutable already, so this copies nothing for them.
    List<Map.Entry<String, String>> all = ImmutableMap.copyOf(table).entrySet().asList();
    List<Row> rows = new ArrayList<>();
    for (long place = Math.max(1, from); place <= all.size() && rows.size() < limit; place++) {
      Map.Entry<String, String> row = all.get((int) place - 1);
      rows.add(new Row(place, row.getKey(), row.getValue()));
    }
    return new Slice(rows, table.size());
  }
}
