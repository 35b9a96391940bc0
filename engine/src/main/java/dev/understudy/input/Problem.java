package dev.understudy.input;

import org.jspecify.annotations.Nullable;

/**
 * One fault in a user's input.
 *
 * @param message what is wrong, then a semicolon and what to do
 * @param excerpt the source line with a marker below it, where that helps
 */
public record Problem(Position position, String message, @Nullable String excerpt) {
  /** A problem without an excerpt. */
  public Problem(Position position, String message) {
    this(position, message, null);
  }

  /** {@code file:line:column: message}, then the excerpt on lines of its own. */
  @Override
  public String toString() {
    String place = position.toString();
    String headline = place.isEmpty() ? message : place + ": " + message;
    return excerpt == null ? headline : headline + "\n" + excerpt;
  }
}
