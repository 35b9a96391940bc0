package dev.understudy.input;

import dev.understudy.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * The decoded text of a user's file.
 *
 * @param name what problems call it: the path as the user gave it, or a label
 * @param text without a byte-order mark, and with every line ended by a line feed alone
 */
@Internal
public record SourceText(String name, String text) {
  private static final int EXCERPT_WIDTH = 100;
  private static final int MEBIBYTE = 1 << 20;

  /** Drops a byte-order mark, and turns CRLF and CR into line feeds. */
  public SourceText {
    int start = 0;
    while (start < text.length() && text.charAt(start) == '\uFEFF') {
      start++;
    }
    text = text.substring(start).replace("\r\n", "\n").replace('\r', '\n');
  }

  /**
   * Reads a file and {@linkplain #decode decodes} it.
   *
   * @throws InvalidInputException if it is missing, unreadable, over {@code maxBytes}, or not text
   */
  public static SourceText read(Path file, long maxBytes, Problems notes) {
    Position whole = Position.of(file.toString());
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(whole, "this is a folder; give a file");
    }
    int limit = (int) Math.min(maxBytes, Integer.MAX_VALUE - 16);
    try (InputStream in = Files.newInputStream(file)) {
      // A pipe has no size, so what is read is counted too.
      if (Files.size(file) <= limit) {
        byte[] bytes = in.readNBytes(limit + 1);
        if (bytes.length <= limit) {
          return decode(file.toString(), bytes, notes);
        }
      }
    } catch (NoSuchFileException e) {
      throw new InvalidInputException(
          whole,
          Files.isSymbolicLink(file)
              ? "this link points to a file that does not exist"
              : "there is no such file; check the path");
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(whole, "the file cannot be read; check its permissions");
    } catch (IOException e) {
      String reason = e instanceof FileSystemException f ? f.getReason() : e.getMessage();
      throw new InvalidInputException(
          whole, "the file cannot be read" + (reason == null ? "" : ": " + reason));
    }
    String size = limit % MEBIBYTE == 0 ? limit / MEBIBYTE + " MiB" : limit + " bytes";
    throw new InvalidInputException(whole, "the file is over the limit of " + size + "; split it");
  }

  /** For a look at a file that may be anyone's: its text, or none if it cannot be read. */
  public static String peek(Path file, long maxBytes) {
    try {
      return read(file, maxBytes, new Problems()).text();
    } catch (InvalidInputException e) {
      return "";
    }
  }

  /**
   * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not UTF-8
   * are read as Windows-1252, with a note, unless they are plainly in some other code page.
   *
   * @throws InvalidInputException if the bytes are not text
   */
  public static SourceText decode(String name, byte[] bytes, Problems notes) {
    return new SourceText(name, Encodings.decode(name, bytes, notes));
  }

  /** A problem that shows the given line of this text, with a marker under the column. */
  public Problem problem(int line, int column, String message) {
    Position position = new Position(name, line, column);
    int[] source = line(line).codePoints().toArray();
    if (source.length == 0) {
      return new Problem(position, message);
    }
    int marked = Math.min(Math.max(0, column - 1), source.length);
    int from = Math.max(0, Math.min(marked - EXCERPT_WIDTH / 2, source.length - EXCERPT_WIDTH));
    int to = Math.min(source.length, from + EXCERPT_WIDTH);
    StringBuilder excerpt = new StringBuilder(from > 0 ? "    ..." : "    ");
    int indent = excerpt.length();
    for (int i = from; i < to; i++) {
      String shown = visible(source[i]);
      excerpt.append(shown);
      indent += i < marked ? shown.codePointCount(0, shown.length()) : 0;
    }
    excerpt.append(to < source.length ? "..." : "");
    if (column > 0) {
      excerpt.append('\n').append(" ".repeat(indent)).append('^');
    }
    return new Problem(position, message, excerpt.toString());
  }

  /** The text of a line, counted from 1; empty if there is no such line. */
  public String line(int line) {
    int start = 0;
    for (int i = 1; i < line; i++) {
      start = text.indexOf('\n', start) + 1;
      if (start == 0) {
        return "";
      }
    }
    int end = text.indexOf('\n', start);
    return line < 1 ? "" : text.substring(start, end < 0 ? text.length() : end);
  }

  /** Keeps a file's control characters from acting on the terminal that shows them. */
  private static String visible(int c) {
    if (c == '\t') {
      return "    ";
    }
    boolean hidden = Character.isISOControl(c) || Character.getType(c) == Character.FORMAT;
    return hidden ? String.format("<U+%04X>", c) : Character.toString(c);
  }
}
