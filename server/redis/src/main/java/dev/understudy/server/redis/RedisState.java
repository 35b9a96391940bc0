package dev.understudy.server.redis;

import dev.understudy.state.Change;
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
            .thenApply(stored -> stored.isNull() ? null : Entry.of(key, stored.text()).value());
      }

      @Override
      public CompletableFuture<Map<String, String>> list(String table) {
        return lane.send("list", scope, table).thenApply(RedisState::inOrder);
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

  private record Entry(long order, String key, String value) {
    static Entry of(String key, String stored) {
      int space = stored.indexOf(' ');
      return new Entry(Long.parseLong(stored, 0, space, 10), key, stored.substring(space + 1));
    }
  }

  private static Map<String, String> inOrder(Value hash) {
    Map<String, String> table = new LinkedHashMap<>();
    hash.pairs().entrySet().stream()
        .map(field -> Entry.of(field.getKey(), field.getValue()))
        .sorted(Comparator.comparingLong(Entry::order))
        .forEachOrdered(entry -> table.put(entry.key(), entry.value()));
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
