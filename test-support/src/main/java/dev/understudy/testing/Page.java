package dev.understudy.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** A page of the manual, so that tests can run its examples. */
public record Page(String text) {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");

  /** Reads a page by its path in the checkout, such as {@code docs/stubs.md}. */
  public static Page read(String path) {
    try {
      return new Page(Files.readString(Tools.projectRoot().resolve(path)).replace("\r\n", "\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The code blocks in one language, top to bottom. Plain ones have the language "". */
  public List<String> blocks(String language) {
    return BLOCK
        .matcher(text)
        .results()
        .filter(block -> block.group(1).equals(language))
        .map(block -> block.group(2))
        .toList();
  }

  /** The one code block in a language that holds some text. */
  public String block(String language, String holding) {
    List<String> found =
        blocks(language).stream().filter(block -> block.contains(holding)).toList();
    if (found.size() != 1) {
      throw new AssertionError(found.size() + " " + language + " blocks hold \"" + holding + "\"");
    }
    return found.get(0);
  }
}
