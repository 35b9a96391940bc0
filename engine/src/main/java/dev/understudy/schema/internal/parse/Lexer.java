package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Literals;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Splits a file into tokens by protoc's rules, reporting what can be no token. */
final class Lexer {
  /** Bounds memory: a token takes far more of it than a character does. */
  private static final int MAX_TOKENS = 2_000_000;

  private static final int MAX_NAME_LENGTH = 1_000;

  private static final String CURLY_QUOTES = "\u201C\u201D\u201E\u2018\u2019";
  private static final String[] MARKS = new String[127];

  static {
    for (char c = 0; c < MARKS.length; c++) {
      MARKS[c] = String.valueOf(c);
    }
  }

  private final FileDecl file;
  private final String text;
  private final List<Token> tokens;
  private final CommentFinder comments;
  private final @Nullable String[] recentWords = new String[256];
  private int at;
  private int line = 1;
  private int lineStart;

  Lexer(FileDecl file) {
    this.file = file;
    text = file.source().text();
    comments = new CommentFinder(text);
    tokens = new ArrayList<>(text.length() / 16);
  }

  CommentFinder comments() {
    return comments;
  }

  List<Token> tokens() {
    while (at < text.length() && !file.isFullOfProblems()) {
      char c = text.charAt(at);
      if (tokens.size() > MAX_TOKENS) {
        error(at, "the file is over the limit of " + MAX_TOKENS + " words and marks; split it");
        break;
      } else if (c == '\n') {
        newLine(++at);
      } else if (c == ' ' || (c >= '\t' && c <= '\r')) {
        at++;
      } else if (c == '/' && charAt(at + 1) == '/') {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (c == '/' && charAt(at + 1) == '*') {
        blockComment();
      } else {
        token(c);
      }
    }
    return tokens;
  }

  private void newLine(int start) {
    line++;
    lineStart = start;
    comments.lineStartsAt(start);
  }

  private void token(char c) {
    int start = at;
    if (isLetter(c)) {
      String word = word();
      if (at - start > MAX_NAME_LENGTH) {
        error(
            start, "this name is over the limit of " + MAX_NAME_LENGTH + " characters; shorten it");
      }
      add(Token.Kind.NAME, word, start);
    } else if (isDigit(c) || (c == '.' && isDigit(charAt(at + 1)))) {
      Token.Kind kind = number();
      add(kind, text.substring(start, at), start);
    } else if (c == '"' || c == '\'') {
      string(c);
      add(Token.Kind.STRING, text.substring(start, at), start);
    } else if (c > ' ' && c < MARKS.length) {
      add(Token.Kind.MARK, MARKS[c], at++);
    } else {
      foreignCharacter();
    }
  }

  private void add(Token.Kind kind, String word, int start) {
    tokens.add(new Token(kind, word, line, start - lineStart + 1));
  }

  private void blockComment() {
    int close = text.indexOf("*/", at + 2);
    if (close < 0) {
      error(at, "this comment never ends; close it with */");
      at = text.length();
      return;
    }
    for (at += 2; at < close; at++) {
      if (text.charAt(at) == '\n') {
        newLine(at + 1);
      } else if (text.startsWith("/*", at)) {
        error(at, "comments cannot be nested; remove this /* or use // comments");
      }
    }
    at = close + 2;
  }

  private Token.Kind number() {
    int start = at;
    boolean valid = true;
    boolean fractional = false;
    char second = charAt(at + 1);
    if (charAt(at) == '0' && (second == 'x' || second == 'X')) {
      at += 2;
      valid = skipDigits(16);
    } else if (charAt(at) == '0' && isDigit(second)) {
      skipDigits(8);
    } else {
      skipDigits(10);
      if (charAt(at) == '.') {
        fractional = true;
        at++;
        skipDigits(10);
      }
      if (charAt(at) == 'e' || charAt(at) == 'E') {
        fractional = true;
        at += charAt(at + 1) == '+' || charAt(at + 1) == '-' ? 2 : 1;
        valid = skipDigits(10);
      }
    }
    if (!valid || isLetter(charAt(at)) || isDigit(charAt(at)) || charAt(at) == '.') {
      boolean octal = isDigit(charAt(at));
      while (isLetter(charAt(at)) || isDigit(charAt(at)) || charAt(at) == '.') {
        at++;
      }
      error(
          start,
          Token.NOWHERE.with(Token.Kind.NAME, text.substring(start, at)).describe()
              + (octal
                  ? " is octal, because it starts with 0; remove the 0"
                  : " is not a number, and a name cannot start with a digit"));
    }
    return fractional ? Token.Kind.FLOAT : Token.Kind.INTEGER;
  }

  private void string(char quote) {
    int start = at++;
    int curly = -1;
    for (char c = charAt(at); c != quote; c = charAt(at)) {
      if (c == '\n' || c == 0) {
        if (curly >= 0) {
          error(curly, "a curly quote cannot end a string; use a straight " + quote);
        } else {
          error(start, "this string does not end on its line; close it with " + quote);
        }
        return;
      }
      if (c == '\\') {
        escape();
      } else if (c > 127 && CURLY_QUOTES.indexOf(c) >= 0) {
        curly = at;
      }
      at++;
    }
    at++;
  }

  /** Checks the escape at the cursor, and leaves the cursor on its letter. */
  private void escape() {
    char letter = charAt(at + 1);
    boolean valid =
        switch (letter) {
          case 'x', 'X' -> Literals.countDigits(text, at + 2, 16, 1) == 1;
          case 'u' -> Literals.countDigits(text, at + 2, 16, 4) == 4;
          case 'U' ->
              Literals.countDigits(text, at + 2, 16, 8) == 8
                  && Long.parseLong(text, at + 2, at + 10, 16) <= Character.MAX_CODE_POINT;
          default -> "abfnrtv\\?'\"01234567".indexOf(letter) >= 0;
        };
    if (valid) {
      at++;
    } else {
      error(at, "this is not a valid escape; write \\\\ for a backslash");
    }
  }

  private void foreignCharacter() {
    int code = text.codePointAt(at);
    int start = at;
    at += Character.charCount(code);
    if (CURLY_QUOTES.indexOf(code) >= 0) {
      error(start, "curly quotes, as pasted from a web page or document; use straight quotes (\")");
      int end = at;
      while (charAt(end) != '\n' && charAt(end) != 0) {
        char c = text.charAt(end++);
        if (c == '"' || c == '\'' || CURLY_QUOTES.indexOf(c) >= 0) {
          break;
        }
      }
      at = end;
      return;
    }
    String advice =
        Character.isLetter(code)
            ? "names may have only ASCII letters, digits and _"
            : Character.isSpaceChar(code) ? "replace it with a plain space" : "remove or retype it";
    String name = Objects.requireNonNullElse(Character.getName(code), "unassigned");
    error(
        start,
        "the character U+%04X (%s) is allowed only in strings and comments; %s"
            .formatted(code, name.toLowerCase(Locale.ROOT), advice));
    // One report for a whole word or run of them.
    while (charAt(at) > 127 || isLetter(charAt(at)) || isDigit(charAt(at))) {
      at++;
    }
  }

  /** Most words come again and again, so recent ones are shared instead of copied. */
  private String word() {
    int start = at;
    int hash = 0;
    for (char c = charAt(at); isLetter(c) || isDigit(c); c = charAt(++at)) {
      hash = 31 * hash + c;
    }
    int slot = hash & (recentWords.length - 1);
    String word = recentWords[slot];
    if (word == null || word.length() != at - start || !text.startsWith(word, start)) {
      word = text.substring(start, at);
      recentWords[slot] = word;
    }
    return word;
  }

  private boolean skipDigits(int radix) {
    int count = Literals.countDigits(text, at, radix, Integer.MAX_VALUE);
    at += count;
    return count > 0;
  }

  private char charAt(int index) {
    return index < text.length() ? text.charAt(index) : 0;
  }

  private static boolean isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private void error(int index, String message) {
    file.error(new Token(Token.Kind.MARK, "", line, index - lineStart + 1), message);
  }
}
