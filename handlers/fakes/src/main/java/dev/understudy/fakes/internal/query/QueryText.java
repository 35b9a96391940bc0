package dev.understudy.fakes.internal.query;

import dev.understudy.input.Words;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;

/** The text of a filter or an order, read from left to right. Its errors give the column. */
final class QueryText {
  private static final int MAX_LENGTH = 10_000;

  /**
   * A value as it was written.
   *
   * @param pieces the text around each {@code *} that was not escaped
   */
  record Word(int column, List<String> pieces, boolean quoted) {
    String text() {
      return String.join("*", pieces);
    }
  }

  private final String field;
  private final String text;
  private int at;

  /** {@code field} is the name of the request's field, for errors. */
  QueryText(String field, String text) {
    this.field = field;
    this.text = text;
    if (text.length() > MAX_LENGTH) {
      throw error(MAX_LENGTH + 1, "it is over the limit of " + MAX_LENGTH + " characters");
    }
  }

  /** The column of the next thing that is not a space. */
  int column() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at + 1;
  }

  boolean atEnd() {
    return column() > text.length();
  }

  boolean sees(String symbol) {
    return text.startsWith(symbol, column() - 1);
  }

  boolean takes(String symbol) {
    boolean there = sees(symbol);
    at += there ? symbol.length() : 0;
    return there;
  }

  /** Whether a keyword comes next, as a whole word. */
  boolean seesWord(String word) {
    return sees(word)
        && (at + word.length() == text.length() || ends(text.charAt(at + word.length()), "(,"));
  }

  boolean takesWord(String word) {
    return seesWord(word) && takes(word);
  }

  /** Names with dots between them. One that is quoted may hold anything. */
  List<Word> path() {
    List<Word> names = new ArrayList<>(List.of(word("()<>=!:,.", "a field")));
    while (text.startsWith(".", at)) {
      at++;
      names.add(word("()<>=!:,.", "a field"));
    }
    return names;
  }

  Word value() {
    if (sees("=") || sees("<") || sees(">") || seesWord("AND") || seesWord("OR")) {
      throw expected("a value");
    }
    return word("()", "a value");
  }

  /** Whether the very next character, with no space before it, is this. */
  boolean touches(char character) {
    return at < text.length() && text.charAt(at) == character;
  }

  StatusRuntimeException expected(String what) {
    return error(
        column(),
        "expected "
            + what
            + (atEnd()
                ? ", but it ends here"
                : ", but found \"" + Words.shorten(text.substring(at), 20) + "\""));
  }

  StatusRuntimeException error(int column, String why) {
    return Status.INVALID_ARGUMENT
        .withDescription(field + ", column " + column + ": " + Words.shorten(why, 500))
        .asRuntimeException();
  }

  private Word word(String enders, String what) {
    int column = column();
    boolean quoted = touches('"') || touches('\'') || touches('`');
    char quote = quoted ? text.charAt(at++) : 0;
    List<String> pieces = new ArrayList<>();
    StringBuilder piece = new StringBuilder();
    for (;
        at < text.length() && (quoted ? !touches(quote) : !ends(text.charAt(at), enders));
        at++) {
      if (touches('*')) {
        pieces.add(piece.toString());
        piece.setLength(0);
      } else if (touches('\\') && at + 1 < text.length()) {
        char escaped = text.charAt(++at);
        piece.append(escaped == 'n' ? '\n' : escaped == 't' ? '\t' : escaped);
      } else {
        piece.append(text.charAt(at));
      }
    }
    if (quoted && at++ == text.length()) {
      throw error(column, "this quote is never closed");
    }
    if (at == column - 1) {
      throw expected(what);
    }
    pieces.add(piece.toString());
    return new Word(column, pieces, quoted);
  }

  private static boolean ends(char character, String enders) {
    return Character.isWhitespace(character) || enders.indexOf(character) >= 0;
  }
}
