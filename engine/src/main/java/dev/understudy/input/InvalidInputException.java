package dev.understudy.input;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Input that cannot be used. The message lists every problem, and is fit to show as it is. */
public final class InvalidInputException extends IllegalArgumentException {
  private final List<Problem> problems;

  /** For one or more problems. */
  public InvalidInputException(List<Problem> problems) {
    super(problems.stream().map(Problem::toString).collect(joining("\n")));
    this.problems = List.copyOf(problems);
  }

  /** For a single problem. */
  public InvalidInputException(Position position, String message) {
    this(List.of(new Problem(position, message)));
  }

  /** The problems, in the order found. */
  public List<Problem> problems() {
    return problems;
  }
}
