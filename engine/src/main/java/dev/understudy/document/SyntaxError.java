package dev.understudy.document;

import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;

/** Text that one parser cannot read, though the other still might. */
final class SyntaxError extends RuntimeException {
  private final int line;
  private final int column;
  private final String description;

  SyntaxError(int line, int column, String description) {
    super(description, null, false, false);
    this.line = line;
    this.column = column;
    this.description = description;
  }

  int line() {
    return line;
  }

  Problem problem(SourceText source) {
    return source.problem(line, column, description);
  }
}
