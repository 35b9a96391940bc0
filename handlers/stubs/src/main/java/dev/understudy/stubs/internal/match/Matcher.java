package dev.understudy.stubs.internal.match;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A test of one value, in the form that {@link ComparedValues} gives; null if it is not set. */
interface Matcher {
  boolean matches(@Nullable Object value);

  /** What is expected, much as the stub wrote it. */
  String describe(Wording wording);

  /** Notes each part that matches and each that does not. */
  default void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
    comparison.note(matches(value), path, this, value);
  }

  /** Adds equalities that every matching value satisfies. Adding none is always correct. */
  default void addEqualities(@Nullable Trail path, List<Equality> equalities) {}
}
