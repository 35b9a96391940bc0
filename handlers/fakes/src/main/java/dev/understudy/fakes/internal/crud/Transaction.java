package dev.understudy.fakes.internal.crud;

import dev.understudy.state.Change;
import dev.understudy.state.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes of state that take effect together, and only if nothing that was read has
 * changed meanwhile. Its steps may run on different threads, but one after another.
 */
final class Transaction {
  private record Cell(String table, String key) {}

  /** Something that was read has changed, so the whole is to be tried again. */
  static final class Conflict extends RuntimeException {
    Conflict() {
      super(null, null, false, false);
    }
  }

  /** Going through more records than this is too much for a transport thread. */
  private static final int MAX_INLINE_RECORDS = 100;

  private final State state;
  private final Executor workers;
  private final Map<Cell, @Nullable String> read = new HashMap<>();
  private final Map<Cell, @Nullable String> written = new LinkedHashMap<>();

  Transaction(State state, Executor workers) {
    this.state = state;
    this.workers = workers;
  }

  CompletableFuture<@Nullable String> read(String table, String key) {
    Cell cell = new Cell(table, key);
    if (read.containsKey(cell)) {
      return CompletableFuture.completedFuture(read.get(cell));
    }
    return state
        .get(table, key)
        .thenApply(
            value -> {
              read.put(cell, value);
              return value;
            });
  }

  /** Works on a copy of a table. Changes to that table do not stop the commit. */
  <T> CompletableFuture<T> scan(String table, Function<Map<String, String>, T> work) {
    return state
        .list(table)
        .thenCompose(
            rows ->
                rows.size() <= MAX_INLINE_RECORDS
                    ? CompletableFuture.completedFuture(work.apply(rows))
                    : CompletableFuture.supplyAsync(() -> work.apply(rows), workers));
  }

  /** Null removes the key. */
  void write(String table, String key, @Nullable String value) {
    written.put(new Cell(table, key), value);
  }

  /** Fails with a {@link Conflict} if it is too late. */
  CompletableFuture<?> commit() {
    if (written.isEmpty()) {
      return CompletableFuture.completedFuture(true);
    }
    List<Change> changes = new ArrayList<>();
    read.forEach(
        (cell, value) ->
            changes.add(
                new Change.Swap(cell.table, cell.key, value, written.getOrDefault(cell, value))));
    written.forEach(
        (cell, value) -> {
          if (!read.containsKey(cell)) {
            changes.add(new Change.Put(cell.table, cell.key, value));
          }
        });
    return state
        .apply(changes)
        .thenAccept(
            made -> {
              if (!made) {
                throw new Conflict();
              }
            });
  }
}
