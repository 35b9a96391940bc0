package dev.understudy.schema.internal.tree;

import dev.understudy.input.Words;

/**
 * A word, number, string or mark of a {@code .proto} file.
 *
 * @param text as written; a string keeps its quotes and escapes
 */
public record Token(Kind kind, String text, int line, int column) {
  /** The place of whatever has no source text. */
  public static final Token NOWHERE = new Token(Kind.END, "", 0, 0);

  /** What a token is. */
  public enum Kind {
    NAME,
    /** Names and dots, joined. */
    DOTTED_NAME,
    INTEGER,
    FLOAT,
    STRING,
    MARK,
    END
  }

  public boolean is(String expected) {
    return text.equals(expected);
  }

  /** Other text at the same place. */
  public Token with(Kind newKind, String newText) {
    return new Token(newKind, newText, line, column);
  }

  /** How a message refers to this token. */
  public String describe() {
    String shown = Words.shorten(text, 60);
    return switch (kind) {
      case END -> "the end of the file";
      case STRING -> "the string " + shown;
      default -> "\"" + shown + "\"";
    };
  }
}
