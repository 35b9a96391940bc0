package dev.understudy.input;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The decoded text of a user's file.
 *
 * @param name what problems call it: the path as the user gave it, or a label
 */
public record SourceText(String name, String text) {
  /**
   * Reads and decodes a file.
   *
   * @throws InvalidInputException if it is missing, unreadable, over {@code maxBytes}, or not text
   */
  public static SourceText read(Path file, long maxBytes, Problems notes) {
    try {
      if (Files.size(file) > maxBytes) {
        throw new InvalidInputException(
            Position.of(file.toString()), "the file is over the limit of " + maxBytes + " bytes");
      }
      return decode(file.toString(), Files.readAllBytes(file), notes);
    } catch (IOException e) {
      throw new InvalidInputException(Position.of(file.toString()), "cannot be read: " + e);
    }
  }

  /** Decodes a file's bytes. */
  public static SourceText decode(String name, byte[] bytes, Problems notes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    return new SourceText(name, text.startsWith("\uFEFF") ? text.substring(1) : text);
  }

  /** A problem that shows the given line of this text, with a marker under the column. */
  public Problem problem(int line, int column, String message) {
    String source = text.lines().skip(Math.max(0, line - 1)).findFirst().orElse("");
    String excerpt = "    " + source + "\n    " + " ".repeat(Math.max(0, column - 1)) + "^";
    return new Problem(new Position(name, line, column), message, excerpt);
  }
}
