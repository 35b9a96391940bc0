package dev.understudy.state;

import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Map;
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
   * Makes all the changes at once, or none of them if the condition of any does not hold. Each key
   * may be named once.
   *
   * @return whether they were made
   */
  CompletableFuture<Boolean> apply(List<Change> changes);
}
