package dev.understudy.stubs.internal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Literal text that a value must have, at its start, at its end, as all of it, or anywhere. */
record RequiredText(String text, boolean atStart, boolean atEnd) {
  /** Each length costs a look-up, and one that may be anywhere costs one for each character. */
  private static final int MAX_ANCHORED = 64;

  private static final int MAX_LOOSE = 8;
  private static final int MAX_WINDOWS = 8;

  /** Flags, quoting, named classes and escapes that run on, which this does not read. */
  private static final Pattern UNREAD =
      Pattern.compile("\\(\\?(?![:P<])|\\[:|\\\\[^\\p{Punct} dDwWsSbB]");

  private static final Pattern REPEAT =
      Pattern.compile("[*+?]|\\{(0|[1-9]\\d*)(,(0|[1-9]\\d*)?)?}");

  /** Some of what every match of a valid RE2 pattern has. In doubt, nothing. */
  static List<RequiredText> in(String regex) {
    if (UNREAD.matcher(regex).find()) {
      return List.of();
    }
    List<RequiredText> found = new ArrayList<>();
    java.util.regex.Matcher repeat = REPEAT.matcher(regex);
    StringBuilder run = new StringBuilder();
    boolean atStart = regex.startsWith("^");
    int depth = 0;
    for (int at = atStart ? 1 : 0, end; at < regex.length(); at = end) {
      char first = regex.charAt(at);
      end = repeat.region(at, regex.length()).lookingAt() ? repeat.end() : endOfItem(regex, at);
      boolean isLiteral =
          first == '\\'
              ? !Character.isLetter(regex.charAt(at + 1))
              : "^$.|()[*+?{".indexOf(first) < 0;
      if (depth == 0 && isLiteral && !repeat.region(end, regex.length()).lookingAt()) {
        run.append(regex, first == '\\' ? at + 1 : at, end);
        continue;
      }
      if (depth == 0 && first == '|') {
        return List.of();
      }
      found.add(new RequiredText(run.toString(), atStart, first == '$' && end == regex.length()));
      run.setLength(0);
      atStart = false;
      depth += first == '(' ? 1 : first == ')' ? -1 : 0;
    }
    found.add(new RequiredText(run.toString(), atStart, false));
    return found;
  }

  private static int endOfItem(String regex, int at) {
    if (regex.charAt(at) != '[') {
      return regex.offsetByCodePoints(at, regex.charAt(at) == '\\' ? 2 : 1);
    }
    // The first member of a class may be a bracket.
    int end = at + (regex.charAt(at + 1) == '^' ? 2 : 1);
    do {
      end += regex.charAt(end) == '\\' ? 2 : 1;
    } while (regex.charAt(end) != ']');
    return end + 1;
  }

  void addEqualities(@Nullable Trail path, List<Equality> equalities) {
    if (text.isEmpty()) {
      return;
    }
    int kept = Math.min(text.length(), MAX_ANCHORED);
    if (atStart && atEnd) {
      equalities.add(equality(path, Step.Place.WHOLE, text));
    } else if (atStart) {
      equalities.add(equality(path, Step.Place.START, text.substring(0, kept)));
    } else if (atEnd) {
      equalities.add(equality(path, Step.Place.END, text.substring(text.length() - kept)));
    } else {
      // The index takes the rarest. Names differ most often at their ends.
      int length = Math.min(text.length(), MAX_LOOSE);
      for (int end = text.length(), count = 0;
          count < MAX_WINDOWS && end > 0;
          end -= length, count++) {
        int start = Math.max(0, end - length);
        equalities.add(equality(path, Step.Place.ANYWHERE, text.substring(start, start + length)));
      }
    }
  }

  private static Equality equality(@Nullable Trail path, Step.Place place, String piece) {
    Step pieces = new Step.Pieces(place, place == Step.Place.WHOLE ? 0 : piece.length());
    return new Equality(new Trail(new Trail(path, pieces), Step.Each.ELEMENT), List.of(piece));
  }
}
