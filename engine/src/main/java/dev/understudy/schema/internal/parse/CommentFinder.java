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

  CommentFinder(String text) {
    this.text = text;
  }

  void lineStartsAt(int offset) {
    if (lines == lineStarts.length) {
      lineStarts = Arrays.copyOf(lineStarts, lines * 2);
    }
    lineStarts[lines++] = offset;
  }

  /** The comments between two adjacent tokens; {@code before} is null at the start of the file. */
  Gap between(@Nullable Token before, Token after) {
    int from = before == null ? 0 : offset(before) + before.text().length();
    int to = after.kind() == Token.Kind.END ? text.length() : offset(after);
    return to - from < 3 ? Gap.EMPTY : new Scan(from, to, before != null).run(before, after);
  }

  private int offset(Token token) {
    return lineStarts[token.line() - 1] + token.column() - 1;
  }

  /** One pass over a gap. A blank line or a block comment separates one comment from the next. */
  private final class Scan {
    private final int end;
    private final StringBuilder comment = new StringBuilder();
    private int at;
    private boolean pending;
    private boolean inLineComments;
    private boolean mayTrail;
    private @Nullable String trailing;

    Scan(int from, int to, boolean mayTrail) {
      at = from;
      end = to;
      this.mayTrail = mayTrail;
    }

    Gap run(@Nullable Token before, Token after) {
      boolean onFirstLine = before != null;
      while (skipSpaces()) {
        if (text.charAt(at) == '\n') {
          at++;
          if (!onFirstLine) {
            finishComment();
            mayTrail = false;
          }
        } else {
          readComment();
          if (onFirstLine) {
            finishComment();
          }
        }
        onFirstLine = false;
      }
      if (after.kind() == Token.Kind.END || after.is("}")) {
        finishComment();
      } else if (before != null && before.line() == after.line()) {
        // With code on both sides of it, nobody can tell which it describes.
        return Gap.EMPTY;
      }
      return new Gap(trailing, pending ? comment.toString() : null);
    }

    private void readComment() {
      boolean isLine = text.charAt(at + 1) == '/';
      if (!isLine || !inLineComments) {
        finishComment();
      }
      pending = true;
      inLineComments = isLine;
      if (isLine) {
        int newline = text.indexOf('\n', at);
        int stop = newline < 0 ? end : newline + 1;
        comment.append(text.substring(at + 2, stop));
        at = stop;
      } else {
        readBlock();
      }
    }

    /** Leaves out the indent and the star that start each later line. */
    private void readBlock() {
      int close = text.indexOf("*/", at + 2);
      at += 2;
      while (at < close) {
        char c = text.charAt(at++);
        comment.append(c);
        if (c == '\n' && skipSpaces() && text.charAt(at) == '*') {
          at++;
        }
      }
      at = close + 2;
      if (skipSpaces() && text.charAt(at) == '\n') {
        at++;
      }
    }

    private void finishComment() {
      if (pending && mayTrail) {
        trailing = comment.toString();
        mayTrail = false;
      }
      pending = false;
      comment.setLength(0);
    }

    /** Whether anything is left after the spaces. */
    private boolean skipSpaces() {
      while (at < end && text.charAt(at) <= ' ' && text.charAt(at) != '\n') {
        at++;
      }
      return at < end;
    }
  }
}
