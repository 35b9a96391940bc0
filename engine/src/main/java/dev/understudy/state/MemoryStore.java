package dev.understudy.state;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** State in this process. One lock guards it all, as each operation is a few map look-ups. */
final class MemoryStore implements StateStore {
  /** Roughly what a map entry and its two strings cost beyond their characters. */
  private static final int ENTRY_OVERHEAD = 220;

  private final int maxScopes;
  private final long maxBytes;
  private final Map<String, Tables> scopes = new HashMap<>();
  private long bytes;

  MemoryStore(int maxScopes, long maxBytes) {
    this.maxScopes = maxScopes;
    this.maxBytes = maxBytes;
  }

  @Override
  public synchronized long memoryHeld() {
    return bytes;
  }

  @Override
  public State scope(String name) {
    return new State() {
      @Override
      public CompletableFuture<@Nullable String> get(String table, String key) {
        return CompletableFuture.completedFuture(read(name, table, key));
      }

      @Override
      public CompletableFuture<Map<String, String>> list(String table) {
        return CompletableFuture.completedFuture(copy(name, table));
      }

      @Override
      public CompletableFuture<Slice> slice(String table, long from, int limit) {
        return CompletableFuture.completedFuture(cut(name, table, from, limit));
      }

      @Override
      public CompletableFuture<Boolean> apply(List<Change> changes) {
        try {
          return CompletableFuture.completedFuture(write(name, changes));
        } catch (StatusRuntimeException e) {
          return CompletableFuture.failedFuture(e);
        }
      }
    };
  }

  @Override
  public synchronized CompletableFuture<?> reset(String scope) {
    Tables removed = scopes.remove(scope);
    if (removed != null) {
      bytes -= removed.bytes;
    }
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public synchronized CompletableFuture<?> resetAll() {
    scopes.clear();
    bytes = 0;
    return CompletableFuture.completedFuture(null);
  }

  private Table table(String scope, String table) {
    Tables tables = scopes.get(scope);
    return tables == null ? Table.EMPTY : tables.byName.getOrDefault(table, Table.EMPTY);
  }

  private synchronized @Nullable String read(String scope, String table, String key) {
    Slice.Row row = table(scope, table).byKey.get(key);
    return row == null ? null : row.value();
  }

  private synchronized Map<String, String> copy(String scope, String table) {
    Map<String, String> copy = new LinkedHashMap<>();
    table(scope, table).byPlace.values().forEach(row -> copy.put(row.key(), row.value()));
    return copy;
  }

  private synchronized Slice cut(String scope, String name, long from, int limit) {
    Table table = table(scope, name);
    // Not by a stream, which would count the rows of the view.
    return new Slice(
        ImmutableList.copyOf(Iterables.limit(table.byPlace.tailMap(from).values(), limit)),
        table.byKey.size());
  }

  private synchronized boolean write(String scope, List<Change> changes) {
    List<Change.Put> puts = new ArrayList<>(changes.size());
    long growth = 0;
    for (Change change : changes) {
      String current = read(scope, change.table(), change.key());
      Change.Put put = resolve(change, current);
      if (put == null) {
        return false;
      }
      if (!Objects.equals(current, put.value())) {
        puts.add(put);
        growth += size(put.key(), put.value()) - size(put.key(), current);
      }
    }
    if (puts.isEmpty()) {
      return true;
    }
    checkRoom(scope, growth);
    Tables tables = scopes.computeIfAbsent(scope, unused -> new Tables());
    puts.forEach(tables::put);
    tables.bytes += growth;
    bytes += growth;
    if (tables.byName.isEmpty()) {
      scopes.remove(scope);
    }
    return true;
  }

  /** The plain write that a change comes to, or null if its condition does not hold. */
  private static Change.@Nullable Put resolve(Change change, @Nullable String current) {
    if (change instanceof Change.Swap swap) {
      return Objects.equals(current, swap.expected())
          ? new Change.Put(swap.table(), swap.key(), swap.value())
          : null;
    }
    if (change instanceof Change.Count count) {
      long value = current == null ? 0 : Long.parseLong(current);
      return value < count.limit()
          ? new Change.Put(count.table(), count.key(), Long.toString(value + 1))
          : null;
    }
    return (Change.Put) change;
  }

  private void checkRoom(String scope, long growth) {
    // The shared scope always has a place, however many others there are.
    if (!scope.isEmpty() && scopes.size() >= maxScopes && !scopes.containsKey(scope)) {
      throw exhausted(maxScopes + " scopes already hold state; reset those no longer in use");
    }
    if (growth > 0 && bytes + growth > maxBytes) {
      throw exhausted("state is at its limit of " + maxBytes + " bytes; reset it, or raise -Xmx");
    }
  }

  private static StatusRuntimeException exhausted(String message) {
    return Status.RESOURCE_EXHAUSTED.withDescription(message).asRuntimeException();
  }

  private static long size(String key, @Nullable String value) {
    return value == null ? 0 : ENTRY_OVERHEAD + 2L * (key.length() + value.length());
  }

  private static final class Table {
    static final Table EMPTY = new Table();

    final Map<String, Slice.Row> byKey = new HashMap<>();
    final SortedMap<Long, Slice.Row> byPlace = new TreeMap<>();
    long lastPlace;
  }

  private static final class Tables {
    final Map<String, Table> byName = new HashMap<>();
    long bytes;

    void put(Change.Put put) {
      Table table = byName.computeIfAbsent(put.table(), name -> new Table());
      Slice.Row old = table.byKey.remove(put.key());
      if (put.value() != null) {
        Slice.Row row =
            new Slice.Row(old == null ? ++table.lastPlace : old.place(), put.key(), put.value());
        table.byKey.put(row.key(), row);
        table.byPlace.put(row.place(), row);
      } else if (old != null) {
        table.byPlace.remove(old.place());
      }
      if (table.byKey.isEmpty()) {
        byName.remove(put.table());
      }
    }
  }
}
