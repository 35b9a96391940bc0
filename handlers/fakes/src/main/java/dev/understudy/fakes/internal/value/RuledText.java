package dev.understudy.fakes.internal.value;

import dev.understudy.fakes.internal.rules.Rules;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Bends plausible text to a field's rules, and gives up plausibility only where it must. */
final class RuledText {
  /** The longest string or bytes that rules can ask for. */
  static final int MAX_LENGTH = 1 << 16;

  private static final int TRIES = 200;

  private final Function<Draw, String> plausible;
  private final @Nullable String format;
  private final String prefix;
  private final String suffix;
  private final String contains;
  private final String notContains;
  private final List<?> notIn;
  private final int shortest;
  private final int longest;
  private final @Nullable Patterns pattern;

  RuledText(Function<Draw, String> named, Rules rules) {
    format = rules.chosen("well_known");
    plausible = Objects.requireNonNullElse(Formats.named(format), named);
    prefix = rules.text("prefix");
    suffix = rules.text("suffix");
    contains = rules.text("contains");
    notContains = rules.text("not_contains");
    notIn = rules.all("not_in");
    shortest = rules.atLeast("len", "min_len", "len_bytes", "min_bytes");
    longest = rules.atMost("len", "max_len", "len_bytes", "max_bytes");
    int repeats = (int) Math.min(Math.min(longest, MAX_LENGTH), shortest * 2L + 8);
    pattern = rules.text("pattern").isEmpty() ? null : Patterns.of(rules.text("pattern"), repeats);
  }

  static void checkLength(int length) {
    if (length > MAX_LENGTH) {
      throw new Unsatisfiable(
          "the rules ask for a length of " + length + ", and the limit is " + MAX_LENGTH);
    }
  }

  /** Cuts text, or pads it with letters, to a range of lengths. */
  static String fit(String text, int shortest, int longest, Draw draw) {
    if (text.length() > longest) {
      return text.substring(0, Math.max(0, longest));
    }
    return text + draw.letters(Formats.LETTERS, Math.max(0, shortest - text.length()));
  }

  String make(Draw draw) {
    checkLength(shortest);
    String text = shape(plausible.apply(draw), draw);
    // Long text is slow to make, so it gets fewer tries, as does a caller who is trying again.
    int limit = TRIES / (1 + shortest / 1000) / (draw.refusals() > 0 ? 10 : 1);
    for (int tries = 1; tries <= limit && !fits(text); tries++) {
      text =
          pattern == null
              ? shape(draw.after(tries, () -> plausible.apply(draw)), draw)
              : matching(pattern, tries, draw);
    }
    return text;
  }

  private String matching(Patterns pattern, int tries, Draw draw) {
    // A name often meets a pattern once it has lost its capitals and spaces.
    if (tries == 1 || (format != null && tries % 2 == 0)) {
      String text = plausible.apply(draw);
      return shape(format == null ? Vocabulary.plain(text) : text, draw);
    }
    String text = pattern.any(draw);
    return fits(text) ? text : shape(text, draw);
  }

  private String shape(String text, Draw draw) {
    String body = notContains.isEmpty() ? text : text.replace(notContains, "");
    String start = body.startsWith(prefix) ? "" : prefix;
    String end = body.endsWith(suffix) ? "" : suffix;
    String middle = (start + body + end).contains(contains) ? "" : contains;
    if ("email".equals(format) && body.contains("@")) {
      int at = body.indexOf('@');
      String domain = (end + middle).contains("@") ? "" : body.substring(at);
      return join(start, body.substring(0, at).replace(".", ""), middle + domain + end, draw);
    }
    if ("uri".equals(format) && start.contains("://")) {
      body = body.substring(body.indexOf("://") + 3);
    }
    String whole = start + body + middle + end;
    if (whole.length() >= shortest && whole.length() <= longest) {
      return whole;
    }
    // Cutting may remove what the text had of its own accord.
    return join(prefix, body, contains + suffix, draw);
  }

  private String join(String start, String body, String end, Draw draw) {
    int fixed = start.length() + end.length();
    return start + fit(body, shortest - fixed, longest - fixed, draw) + end;
  }

  private boolean fits(String text) {
    int length = text.codePointCount(0, text.length());
    return length >= Math.max(shortest, Math.min(1, longest))
        && length <= longest
        && !notIn.contains(text)
        && text.startsWith(prefix)
        && text.endsWith(suffix)
        && text.contains(contains)
        && (notContains.isEmpty() || !text.contains(notContains))
        && (pattern == null || pattern.isFoundIn(text));
  }
}
