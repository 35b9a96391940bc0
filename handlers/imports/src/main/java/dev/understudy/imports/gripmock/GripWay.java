package dev.understudy.imports.gripmock;

import com.google.common.base.CaseFormat;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.understudy.imports.go.GoValues;
import dev.understudy.imports.go.GoValues.Digits;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.match.Regexes;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The four ways in which a stub compares its values with a {@link RequestView}. */
enum GripWay {
  EQUALS,
  CONTAINS,
  MATCHES,
  GLOB;

  private static final Cache<String, Optional<Pattern>> REGEXES =
      CacheBuilder.newBuilder().maximumSize(10_000).softValues().build();

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The key that a stub's top-level one stands for. Only two of the ways take either spelling. */
  String spelling(String key, Predicate<String> exists) {
    return this == CONTAINS || this == MATCHES ? key : eitherSpelling(key, exists);
  }

  static String eitherSpelling(String key, Predicate<String> exists) {
    return exists.test(key)
        ? key
        : Stream.of(
                CaseFormat.LOWER_UNDERSCORE.to(CaseFormat.LOWER_CAMEL, key),
                CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, key))
            .filter(exists)
            .findFirst()
            .orElse(key);
  }

  /** {@code unordered} counts only for {@code equals}. */
  boolean holds(Object expected, @Nullable Object actual, boolean unordered) {
    Effort.current().spend(4);
    if (expected instanceof Map<?, ?> keys) {
      return actual instanceof Map<?, ?> map
          && (this != EQUALS || keys.size() == map.size())
          && keys.entrySet().stream()
              .allMatch(entry -> holds(entry.getValue(), map.get(entry.getKey()), unordered));
    }
    if (expected instanceof List<?> items) {
      if (this == GLOB
          || !(actual instanceof List<?> list)
          || (this != CONTAINS && items.size() != list.size())) {
        return false;
      }
      return (this == EQUALS && !unordered)
          ? IntStream.range(0, items.size()).allMatch(i -> holds(items.get(i), list.get(i), false))
          : eachHasItsOwn(items, list);
    }
    if (this == GLOB) {
      return expected instanceof String glob
          && actual instanceof String text
          && finds(regexOfGlob(glob), text);
    }
    String text = this == MATCHES && expected instanceof String ? textOf(actual) : null;
    return expected.equals(actual)
        || (text != null && finds((String) expected, text))
        || (expected instanceof Digits digits
            && actual instanceof Double number
            && Double.parseDouble(digits.text()) == number);
  }

  private boolean eachHasItsOwn(List<?> items, List<?> list) {
    int[] takenBy = new int[list.size()];
    Arrays.fill(takenBy, -1);
    return IntStream.range(0, items.size())
        .allMatch(item -> place(item, items, list, takenBy, new boolean[list.size()]));
  }

  /** An item takes the first that is free. Only a regular expression may then move another on. */
  private boolean place(int item, List<?> items, List<?> list, int[] takenBy, boolean[] tried) {
    for (int i = 0; i < list.size(); i++) {
      if ((takenBy[i] < 0 || this == MATCHES)
          && !tried[i]
          && holds(items.get(item), list.get(i), true)) {
        tried[i] = true;
        if (takenBy[i] < 0 || place(takenBy[i], items, list, takenBy, tried)) {
          takenBy[i] = item;
          return true;
        }
      }
    }
    return false;
  }

  /** What a regular expression sees of a value, or null. */
  static @Nullable String textOf(@Nullable Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return GoValues.plain(number);
    }
    return value == Nothing.NIL
        ? ""
        : value instanceof String || value instanceof Digits || value instanceof Double
            ? GoValues.print(value)
            : null;
  }

  static boolean finds(String regex, String text) {
    Pattern pattern = compiled(regex);
    return pattern != null && Regexes.find(pattern, text);
  }

  /** Null if it is malformed or too large. */
  static @Nullable Pattern compiled(String regex) {
    Optional<Pattern> known = REGEXES.getIfPresent(regex);
    if (known == null) {
      try {
        known = Optional.ofNullable(Regexes.compile(regex));
      } catch (PatternSyntaxException e) {
        known = Optional.empty();
      }
      REGEXES.put(regex, known);
    }
    return known.orElse(null);
  }

  /** As Go's {@code path.Match}, whose wildcards stop at a slash. */
  static String regexOfGlob(String glob) {
    StringBuilder regex = new StringBuilder("^");
    boolean inClass = false;
    for (int i = 0; i < glob.length(); i++) {
      char c = glob.charAt(i);
      if (c == '\\' && i + 1 < glob.length()) {
        regex.append(glob.charAt(++i) == '-' ? "\\-" : Pattern.quote(glob.substring(i, i + 1)));
      } else if (c == (inClass ? ']' : '[') || (inClass && (c == '-' || c == '^'))) {
        inClass = c != ']';
        regex.append(c);
      } else {
        regex.append(
            inClass || (c != '*' && c != '?')
                ? Pattern.quote(String.valueOf(c))
                : c == '*' ? "[^/]*" : "[^/]");
      }
    }
    return regex.append('$').toString();
  }
}
