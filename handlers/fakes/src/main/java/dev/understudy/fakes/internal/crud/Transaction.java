package dev.understudy.fakes.internal.crud;

import dev.understudy.call.Effect;
import dev.understudy.state.Change;
import dev.understudy.state.Slice;
import dev.understudy.state.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes of state that take effect together, and only if nothing that was read has
 * changed meanwhile. Its steps may run on different threads, but one after another.
 */
final class Transaction {
  private record Cell(String table, String key) {}

  /** One change that was made, with what it replaced. Null is no value. */
  record Undo(String table, String key, @Nullable String before, @Nullable String after) {}

  /** Something that was read has changed, so the whole is to be tried again. */
  static final class Conflict extends RuntimeException {
    Conflict() {
      super(null, null, false, false);
    }
  }

  /** Going through more records than this is too much for a transport thread. */
  private static final int MAX_INLINE_RECORDS = 100;

  /** To publish once it is committed. */
  final List<Effect> events = new ArrayList<>();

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
    if (written.containsKey(cell) || read.containsKey(cell)) {
      return CompletableFuture.completedFuture(written.getOrDefault(cell, read.get(cell)));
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
    return state.list(table).thenCompose(rows -> workOn(rows.size(), () -> work.apply(rows)));
  }

  /** The same for {@linkplain State#slice some of its rows}. */
  <T> CompletableFuture<T> scan(String table, long from, int limit, Function<Slice, T> work) {
    return state
        .slice(table, from, limit)
        .thenCompose(slice -> workOn(slice.rows().size(), () -> work.apply(slice)));
  }

  private <T> CompletableFuture<T> workOn(int rows, Supplier<T> work) {
    return rows <= MAX_INLINE_RECORDS
        ? CompletableFuture.completedFuture(work.get())
        : CompletableFuture.supplyAsync(work, workers);
  }

  /**
   * The next number of a counter. It is taken at once, so that no two transactions clash over it.
   */
  CompletableFuture<Long> draw(String table, String key) {
    return state.count(new Change.Count(table, key, Long.MAX_VALUE >> 12), List.of());
  }

  boolean existed(String table, String key) {
    Cell cell = new Cell(table, key);
    return written.getOrDefault(cell, read.get(cell)) != null;
  }

  boolean hasWritten(String table, String key) {
    return written.containsKey(new Cell(table, key));
  }

  /** Has the commit depend on a value that a scan has seen, as if it had been read. */
  void saw(String table, String key, String value) {
    read.putIfAbsent(new Cell(table, key), value);
  }

  /** The changes so far, to values that were read first. */
  List<Undo> changes() {
    return written.entrySet().stream()
        .filter(change -> read.containsKey(change.getKey()))
        .map(
            change ->
                new Undo(
                    change.getKey().table,
                    change.getKey().key,
                    read.get(change.getKey()),
                    change.getValue()))
        .toList();
  }

  /** Null removes the key. */
  void write(String table, String key, @Nullable String value) {
    written.put(new Cell(table, key), value);
  }

  /** Runs a step for each of some items, one after another. */
  static <T> CompletableFuture<?> each(Iterable<T> items, Function<T, CompletableFuture<?>> step) {
    CompletableFuture<?> done = CompletableFuture.completedFuture(true);
    for (T item : items) {
      done = done.thenCompose(unused -> step.apply(item));
    }
    return done;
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
