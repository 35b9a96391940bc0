package dev.understudy.journal;

import org.jspecify.annotations.Nullable;

/** Recorded calls: a {@link Journal}, or the journals of several servers together. */
@FunctionalInterface
public interface CallHistory {
  /**
   * The calls kept, open ones included.
   *
   * @param scope only this scope, or null for all
   * @param method only this {@code pkg.Service/Method}, or null for all
   */
  Journal.Excerpt read(@Nullable String scope, @Nullable String method);
}
