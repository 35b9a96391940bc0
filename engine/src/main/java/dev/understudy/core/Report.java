package dev.understudy.core;

import static java.util.stream.Collectors.joining;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import java.util.List;
import java.util.stream.Stream;

/** The wording of what a load found. */
public final class Report {
  private static final int MAX_SHOWN = 200;

  private Report() {}

  /** Each note on a line of its own, and last, where they are seen, the warnings. */
  public static List<String> notes(Problems problems) {
    return Stream.concat(
            problems.notes().stream().distinct().map(note -> "note: " + note),
            problems.warnings().stream().map(warning -> "WARNING: " + warning))
        .toList();
  }

  /** The problems, then their number if there are several. */
  public static String errors(InvalidInputException failure) {
    List<Problem> problems = failure.problems();
    String shown = problems.stream().limit(MAX_SHOWN).map(Problem::toString).collect(joining("\n"));
    if (problems.size() == 1) {
      return shown;
    }
    return shown
        + "\n"
        + problems.size()
        + " problems"
        + (problems.size() > MAX_SHOWN ? ", of which the first " + MAX_SHOWN + " are shown" : "");
  }
}
