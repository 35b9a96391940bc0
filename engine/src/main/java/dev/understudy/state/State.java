package dev.understudy.state;

import dev.understudy.Internal;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The state of one scope: named tables of text values by key. Safe from any thread.
 *
 * <p>Results are futures because the store may be remote. In memory they are complete on return. A
 * future fails with a {@link StatusRuntimeException} that is fit to end a call with.
 */
public interface State {
  /** The value of a key, or null. */
  CompletableFuture<@Nullable String> get(String table, String key);

  /** A copy of a table, in the order that its keys were first set. */
  CompletableFuture<Map<String, String>> list(String table);

  /**
   * Up to {@code limit} rows of a table, from a {@linkplain Slice.Row#place place} on. A reset may
   * give the places to other rows.
   */
  @Internal
  default CompletableFuture<Slice> slice(String table, long from, int limit) {
    return list(table).thenApply(rows -> Slice.of(rows, from, limit));
  }

  /**
   * Makes all the changes at once, or none of them if the condition of any does not hold. Each key
   * may be named once.
   *
   * @return whether they were made
   */
  CompletableFuture<Boolean> apply(List<Change> changes);

  /**
   * The same as {@link #apply}, for a counter and some other changes.
   *
   * @return the counter's new value, or 0 if nothing was changed
   */
  @Internal
  default CompletableFuture<Long> count(Change.Count count, List<Change> others) {
    return get(count.table(), count.key())
        .thenCompose(
            before -> {
              long next = (before == null ? 0 : Long.parseLong(before)) + 1;
              if (next > count.limit()) {
                return CompletableFuture.completedFuture(0L);
              }
              List<Change> all = new ArrayList<>(others);
              all.add(new Change.Swap(count.table(), count.key(), before, Long.toString(next)));
              return apply(all)
                  .thenCompose(
                      made ->
                          made
                              ? CompletableFuture.completedFuture(next)
                              // Either another call counted first, or one of the other conditions
                              // does not hold.
                              : get(count.table(), count.key())
                                  .thenCompose(
                                      now ->
                                          Objects.equals(now, before)
                                              ? CompletableFuture.completedFuture(0L)
                                              : count(count, others)));
            });
  }
}
