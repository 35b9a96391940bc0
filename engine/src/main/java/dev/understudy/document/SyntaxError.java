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
    // Either parser stumbles over these two, and names neither.
    String text = source.line(line);
    if (text.startsWith("```")) {
      return source.problem(line, 1, "this is a Markdown fence; remove it");
    }
    int pasted = text.indexOf('\u00A0');
    String hint = pasted < 0 ? "" : "; note the no-break space in column " + (pasted + 1);
    return source.problem(line, column, description + hint);
  }
}
