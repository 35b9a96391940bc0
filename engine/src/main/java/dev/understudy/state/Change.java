package dev.understudy.state;

import org.jspecify.annotations.Nullable;

/** A change to one key of a {@link State}. A null value stands for an absent key. */
public sealed interface Change {
  /** The table that holds the key. */
  String table();

  /** The key to change. */
  String key();

  /** Sets or removes a key, whatever it holds. */
  record Put(String table, String key, @Nullable String value) implements Change {}

  /** Sets or removes a key, on condition that it holds {@code expected}. */
  record Swap(String table, String key, @Nullable String expected, @Nullable String value)
      implements Change {}

  /** Adds one to a decimal counter that starts at 0, on condition that it is below the limit. */
  record Count(String table, String key, long limit) implements Change {}
}
