package dev.understudy.state;

import dev.understudy.Internal;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Holds the {@link State} of every scope. Safe from any thread. */
public interface StateStore {
  /** A store in this process, limited to 10,000 scopes and a quarter of the heap. */
  static StateStore inMemory() {
    return new MemoryStore(10_000, Runtime.getRuntime().maxMemory() / 4);
  }

  /**
   * A view of this store in which some tables are not empty to begin with, in any scope, nor after
   * a reset.
   *
   * @param seeds gives the first contents of each such table; asked each time a scope is viewed
   */
  @Internal
  default StateStore seededBy(Supplier<Map<String, Map<String, String>>> seeds) {
    return new SeededStore(this, seeds);
  }

  /** A view of one scope. This is cheap: a scope takes no room until something is stored in it. */
  State scope(String name);

  /** Empties one scope. */
  CompletableFuture<?> reset(String scope);

  /** Empties every scope. */
  CompletableFuture<?> resetAll();

  /** About how much of the heap it takes. */
  @Internal
  default long memoryHeld() {
    return 0;
  }
}
