package dev.understudy.input;

import dev.understudy.Internal;

/**
 * A place in a user's text.
 *
 * @param file the path as the user gave it, or a label for text that has no file
 * @param line from 1, or 0 for the file as a whole
 * @param column from 1, or 0 for the line as a whole
 */
public record Position(String file, int line, int column) {
  /** The file as a whole. */
  public static Position of(String file) {
    return new Position(file, 0, 0);
  }

  /** The same line, without a column. */
  @Internal
  public Position wholeLine() {
    return new Position(file, line, 0);
  }

  @Override
  public String toString() {
    if (line == 0) {
      return file;
    }
    return column == 0 ? file + ":" + line : file + ":" + line + ":" + column;
  }
}
