package dev.understudy.core;

import static java.util.stream.Collectors.joining;

import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import java.util.List;
import java.util.function.Supplier;

/** Where a server says what it has to say. Safe from any thread, and quick. */
@FunctionalInterface
public interface Log {
  /** Writes the server's own text, which may have several lines. */
  void print(String text);

  /**
   * Writes one line about something that a client caused. Under a flood it may be only counted.
   *
   * @param kind what a summary calls it, from a small fixed set
   */
  default void event(String kind, Supplier<String> line) {
    event(kind, line, List::of);
  }

  /** The same, with more lines that belong under the first. */
  default void event(String kind, Supplier<String> line, Supplier<List<String>> details) {
    print(
        Words.printable(line.get())
            + details.get().stream()
                .map(detail -> "\n  " + Words.printable(detail))
                .collect(joining()));
  }

  /** Writes the notes of a load. */
  default void notes(Problems problems) {
    Report.notes(problems).forEach(this::print);
  }
}
