package dev.understudy.stubs.verify;

import dev.understudy.journal.RecordedCall;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a journal has, oldest first, and what it knows of those that it lacks.
 *
 * @param dropped how many made way for newer ones
 * @param lost whether an unknown number may be missing too
 */
public record Testimony(List<RecordedCall> calls, long dropped, boolean lost) {
  /** Why calls may be {@link #lost}, and the way out. */
  public static final String LOST =
      "calls may have been lost, as a replica stopped without storing its last ones, or Redis lost data; reset this scope to start afresh";

  /** Reads a journal. Null is every scope, or every method. */
  @FunctionalInterface
  public interface Witness {
    Testimony read(@Nullable String scope, @Nullable String method);
  }

  boolean isWhole() {
    return dropped == 0 && !lost;
  }
}
