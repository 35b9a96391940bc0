package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.Token;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides, as protoc does, which declarations the comments between two statements describe. */
final class CommentFinder {
  /** The comment on the statement before a gap, and the one on the statement after it. */
  record Gap(@Nullable String trailing, @Nullable String leading) {
    static final Gap EMPTY = new Gap(null, null);
  }

  private final String text;
  private int[] lineStarts = new int[256];
  private int lines = 1;

  // The state of a pass over one gap. Most of a typical file is comment, so the buffer is reused.
  private char[] comment = new char[512];
  private int length;
  private int at;
  private int end;
  private boolean pending;
  private boolean inLineComments;
  private boolean mayTrail;
  private @Nullable String trailing;

  CommentFinder(String text) {
    this.text = text;
  }

  void lineStartsAt(int offset) {
    if (lines == lineStarts.length) {
      lineStarts = Arrays.copyOf(lineStarts, lines * 2);
    }
    lineStarts[lines++] = offset;
  }

  /**
   * The comments between two adjacent tokens; {@code before} is null at the start of the file. A
   * blank line or a block comment separates one comment from the next.
   */
  Gap between(@Nullable Token before, Token after) {
    at = before == null ? 0 : offset(before) + before.text().length();
    end = after.kind() == Token.Kind.END ? text.length() : offset(after);
    pending = false;
    mayTrail = before != null;
    trailing = null;
    for (boolean onFirstLine = mayTrail; skipSpaces(); onFirstLine = false) {
      if (text.charAt(at) != '\n') {
        readComment();
        if (onFirstLine) {
          finishComment();
        }
      } else {
        at++;
        if (!onFirstLine) {
          finishComment();
          mayTrail = false;
        }
      }
    }
    if (after.kind() == Token.Kind.END || after.is("}")) {
      finishComment();
    } else if (before != null && before.line() == after.line()) {
      // With code on both sides of it, nobody can tell which it describes.
      return Gap.EMPTY;
    }
    return new Gap(trailing, pending ? new String(comment, 0, length) : null);
  }

  private int offset(Token token) {
    return lineStarts[token.line() - 1] + token.column() - 1;
  }

  private void readComment() {
    boolean isLine = text.charAt(at + 1) == '/';
    if (!pending || !isLine || !inLineComments) {
      finishComment();
    }
    pending = true;
    inLineComments = isLine;
    at += 2;
    if (isLine) {
      int newline = text.indexOf('\n', at);
      copyTo(newline < 0 ? end : newline + 1);
      return;
    }
    int close = text.indexOf("*/", at);
    // The indent and the star that start each later line are left out.
    while (copyLine(close) && skipSpaces()) {
      at += text.charAt(at) == '*' ? 1 : 0;
    }
    at = close + 2;
    if (skipSpaces() && text.charAt(at) == '\n') {
      at++;
    }
  }

  /** Adds the rest of the line to the comment; false if the limit came first. */
  private boolean copyLine(int limit) {
    int stop = at;
    while (stop < limit && text.charAt(stop) != '\n') {
      stop++;
    }
    copyTo(stop < limit ? stop + 1 : stop);
    return stop < limit;
  }

  private void copyTo(int stop) {
    if (length + stop - at > comment.length) {
      comment = Arrays.copyOf(comment, 2 * (length + stop - at));
    }
    text.getChars(at, stop, comment, length);
    length += stop - at;
    at = stop;
  }

  private void finishComment() {
    if (pending && mayTrail) {
      trailing = new String(comment, 0, length);
      mayTrail = false;
    }
    pending = false;
    length = 0;
  }

  /** Whether anything is left after the spaces. */
  private boolean skipSpaces() {
    for (; at < end; at++) {
      char c = text.charAt(at);
      if (c > ' ' || c == '\n') {
        return true;
      }
    }
    return false;
  }
}
