package dev.understudy.server.redis;

import dev.understudy.state.Change;
import dev.understudy.state.Slice;
import dev.understudy.state.State;
import dev.understudy.state.StateStore;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** State that lives in Redis alone, so that every read is current and every change atomic. */
final class RedisState implements StateStore {
  private final Lane lane;

  RedisState(Lane lane) {
    this.lane = lane;
  }

  @Override
  public State scope(String name) {
    String scope = Value.escape(name);
    return new State() {
      @Override
      public CompletableFuture<@Nullable String> get(String table, String key) {
        return lane.send("get", scope, table, key)
            .thenApply(stored -> stored.isNull() ? null : row(key, stored.text()).value());
      }

      @Override
      public CompletableFuture<Map<String, String>> list(String table) {
        return lane.send("list", scope, table).thenApply(RedisState::inOrder);
      }

      @Override
      public CompletableFuture<Slice> slice(String table, long from, int limit) {
        return lane.send("slice", scope, table, Long.toString(from), Integer.toString(limit))
            .thenApply(found -> new Slice(rows(found.at(1)), (int) found.at(0).number()));
      }

      @Override
      public CompletableFuture<Boolean> apply(List<Change> changes) {
        return lane.send("apply", scope, changes.stream().flatMap(RedisState::words).toList())
            .thenApply(made -> made.number() > 0);
      }

      @Override
      public CompletableFuture<Long> count(Change.Count count, List<Change> others) {
        return lane.send(
                "apply",
                scope,
                Stream.concat(Stream.of(count), others.stream())
                    .flatMap(RedisState::words)
                    .toList())
            .thenApply(Value::number);
      }
    };
  }

  @Override
  public CompletableFuture<?> reset(String scope) {
    return lane.send("reset", Value.escape(scope));
  }

  @Override
  public CompletableFuture<?> resetAll() {
    return lane.send("reset");
  }

  private static Slice.Row row(String key, String stored) {
    int space = stored.indexOf(' ');
    return new Slice.Row(Long.parseLong(stored, 0, space, 10), key, stored.substring(space + 1));
  }

  private static List<Slice.Row> rows(Value pairs) {
    return pairs.pairs().entrySet().stream()
        .map(field -> row(field.getKey(), field.getValue()))
        .sorted(Comparator.comparingLong(Slice.Row::place))
        .toList();
  }

  private static Map<String, String> inOrder(Value hash) {
    Map<String, String> table = new LinkedHashMap<>();
    rows(hash).forEach(row -> table.put(row.key(), row.value()));
    return table;
  }

  private static Stream<String> words(Change change) {
    String table = change.table();
    if (change instanceof Change.Swap swap) {
      return Stream.of(
          "swap", table, swap.key(), optional(swap.expected()), optional(swap.value()));
    }
    if (change instanceof Change.Count count) {
      return Stream.of("count", table, count.key(), Long.toString(count.limit()), "");
    }
    return Stream.of("put", table, change.key(), "", optional(((Change.Put) change).value()));
  }

  private static String optional(@Nullable String value) {
    return value == null ? "" : "=" + value;
  }
}
