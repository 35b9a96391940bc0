package dev.understudy.state;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives some tables first contents in every scope. They are copied into a scope when it first
 * writes to the table, along with a mark that a reset removes with all else.
 */
final class SeededStore implements StateStore {
  /** By table. Each mark is unique, so that a reset shows even if the table is seeded again. */
  private static final String MARKS = "seeded-tables";

  private final StateStore store;
  private final Supplier<Map<String, Map<String, String>>> seeds;

  SeededStore(StateStore store, Supplier<Map<String, Map<String, String>>> seeds) {
    this.store = store;
    this.seeds = seeds;
  }

  @Override
  public State scope(String name) {
    Map<String, Map<String, String>> tables = seeds.get();
    return tables.isEmpty() ? store.scope(name) : new Scope(store.scope(name), tables);
  }

  @Override
  public CompletableFuture<?> reset(String scope) {
    return store.reset(scope);
  }

  @Override
  public CompletableFuture<?> resetAll() {
    return store.resetAll();
  }

  @Override
  public long memoryHeld() {
    return store.memoryHeld();
  }

  private record Scope(State state, Map<String, Map<String, String>> tables) implements State {
    @Override
    public CompletableFuture<@Nullable String> get(String table, String key) {
      Map<String, String> seed = tables.get(table);
      return seed == null
          ? state.get(table, key)
          : read(table, () -> seed.get(key), () -> state.get(table, key), Objects::isNull);
    }

    @Override
    public CompletableFuture<Map<String, String>> list(String table) {
      Map<String, String> seed = tables.get(table);
      return seed == null
          ? state.list(table)
          : read(table, () -> new LinkedHashMap<>(seed), () -> state.list(table), Map::isEmpty);
    }

    @Override
    public CompletableFuture<Slice> slice(String table, long from, int limit) {
      Map<String, String> seed = tables.get(table);
      return seed == null
          ? state.slice(table, from, limit)
          : read(
              table,
              () -> Slice.of(seed, from, limit),
              () -> state.slice(table, from, limit),
              slice -> slice.tableSize() == 0);
    }

    @Override
    public CompletableFuture<Boolean> apply(List<Change> changes) {
      return apply(
          changes,
          changes.stream().map(Change::table).distinct().filter(tables::containsKey).toList());
    }

    @Override
    public CompletableFuture<Long> count(Change.Count count, List<Change> others) {
      return tables.containsKey(count.table())
              || others.stream().map(Change::table).anyMatch(tables::containsKey)
          ? State.super.count(count, others)
          : state.count(count, others);
    }

    /** Finding nothing may be the work of a reset since the mark was read, so that looks again. */
    private <T extends @Nullable Object> CompletableFuture<T> read(
        String table, Supplier<T> seed, Supplier<CompletableFuture<T>> stored, Predicate<T> none) {
      return state
          .get(MARKS, table)
          .thenCompose(
              mark ->
                  mark == null
                      ? completedFuture(seed.get())
                      : stored
                          .get()
                          .thenCompose(
                              found ->
                                  none.test(found)
                                      ? wasReset(table, mark)
                                          .thenApply(reset -> reset ? seed.get() : found)
                                      : completedFuture(found)));
    }

    /** Seeds each table in turn, and makes the changes depend on its not having been reset. */
    private CompletableFuture<Boolean> apply(List<Change> changes, List<String> unguarded) {
      if (unguarded.isEmpty()) {
        return state.apply(changes);
      }
      String table = unguarded.get(0);
      return mark(table)
          .thenCompose(
              mark -> {
                List<Change> guarded = new ArrayList<>(changes);
                guarded.add(new Change.Swap(MARKS, table, mark, mark));
                return apply(guarded, unguarded.subList(1, unguarded.size()))
                    .thenCompose(
                        made ->
                            made
                                ? completedFuture(true)
                                : wasReset(table, mark)
                                    .thenCompose(
                                        reset ->
                                            reset
                                                ? apply(changes, unguarded)
                                                : completedFuture(false)));
              });
    }

    /** The table's mark, once it has one. */
    private CompletableFuture<String> mark(String table) {
      return state
          .get(MARKS, table)
          .thenCompose(mark -> mark != null ? completedFuture(mark) : seed(table));
    }

    private CompletableFuture<String> seed(String table) {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      String mark = new UUID(random.nextLong(), random.nextLong()).toString();
      List<Change> changes = new ArrayList<>();
      changes.add(new Change.Swap(MARKS, table, null, mark));
      tables
          .getOrDefault(table, Map.of())
          .forEach((key, value) -> changes.add(new Change.Put(table, key, value)));
      return state.apply(changes).thenCompose(made -> made ? completedFuture(mark) : mark(table));
    }

    private CompletableFuture<Boolean> wasReset(String table, String mark) {
      return state.get(MARKS, table).thenApply(now -> !mark.equals(now));
    }
  }
}
