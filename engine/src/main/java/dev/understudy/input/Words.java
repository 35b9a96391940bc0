package dev.understudy.input;

import dev.understudy.Internal;
import java.util.List;

/** Pieces of error messages and log lines. */
@Internal
public final class Words {
  private Words() {}

  /** A number and its noun, such as {@code 1 call} or {@code 3 calls}. */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** The first items, with commas between them, and an ellipsis if there are more. */
  public static String list(List<String> items, int most) {
    return items.size() <= most
        ? String.join(", ", items)
        : String.join(", ", items.subList(0, most)) + ", ...";
  }

  /** The start of a text, never half a character, and an ellipsis if there is more. */
  public static String shorten(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    return text.substring(0, Character.isLowSurrogate(text.charAt(most)) ? most - 1 : most) + "...";
  }

  /** Someone else's text on one line, with nothing in it that a terminal would act on. */
  public static String printable(String text) {
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              int type = Character.getType(c);
              if (type == Character.CONTROL
                  || type == Character.FORMAT
                  || type == Character.LINE_SEPARATOR
                  || type == Character.PARAGRAPH_SEPARATOR) {
                line.append(c == '\n' ? "\\n" : String.format("\\u%04x", c));
              } else {
                line.appendCodePoint(c);
              }
            });
    return line.toString();
  }
}
