package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.match.Effort;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One run of a template. Handlebars gives its formatter no context, so the thread holds this. */
final class HandlebarsRun {
  private static final ThreadLocal<HandlebarsRun> CURRENT = new ThreadLocal<>();
  private static final int MAX_TURNS = 100_000;

  final JsonPieces pieces;
  final RandomGenerator random;

  /** The template's data, to which it may add. */
  final Map<String, Object> variables;

  private long turns;

  HandlebarsRun(JsonPieces pieces, RandomGenerator random, Map<String, Object> variables) {
    this.pieces = pieces;
    this.random = random;
    this.variables = variables;
  }

  /** A helper is used in a way that no request could put right. */
  static final class Misuse extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    Misuse(String message) {
      super(message);
    }
  }

  interface Work {
    String run() throws IOException;
  }

  /** A list that prints as one text, as a path and a header do. */
  static final class Parts extends AbstractList<String> {
    private final List<String> parts;
    private final String beforeEach;

    Parts(List<String> parts, String beforeEach) {
      this.parts = parts;
      this.beforeEach = beforeEach;
    }

    @Override
    public String get(int index) {
      return parts.get(index);
    }

    @Override
    public int size() {
      return parts.size();
    }

    @Override
    public String toString() {
      return beforeEach + String.join(beforeEach, parts);
    }
  }

  static HandlebarsRun current() {
    return requireNonNull(CURRENT.get());
  }

  String during(Work work) throws IOException {
    CURRENT.set(this);
    try {
      return work.run();
    } finally {
      CURRENT.remove();
    }
  }

  void loop(long count) {
    turns += count;
    if (turns > MAX_TURNS) {
      throw new IllegalArgumentException("its loops are over the limit of " + MAX_TURNS + " turns");
    }
    Effort.current().spend(100 * count);
  }

  /** What stands for a value in the output. */
  String mark(@Nullable Object value) {
    return pieces.mark(
        text(value),
        value instanceof JsonPieces.JsonText
            || value instanceof Map
            || (value instanceof List && !(value instanceof Parts)));
  }

  static String text(@Nullable Object value) {
    return value == null
        ? ""
        : value instanceof Parts
            ? value.toString()
            : value instanceof ZonedDateTime time
                ? WireTimes.print(time, "")
                : JsonPieces.text(value);
  }
}
