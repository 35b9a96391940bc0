package dev.understudy.stubs.internal.match;

import java.util.ArrayDeque;
import java.util.Arrays;

/**
 * Sizes a regular expression before it is compiled. RE2/J writes counted repetitions out in full,
 * so that {@code ((a{999}){999}){999}} would use up the heap before its size could be asked.
 */
final class RegexSize {
  private static final int MAX_NESTING = 100;

  private RegexSize() {}

  /** About how many instructions the pattern compiles to. Malformed patterns get some number. */
  static double estimate(String pattern) {
    ArrayDeque<Double> outer = new ArrayDeque<>();
    double total = 0;
    double last = 0;
    int i = 0;
    while (i < pattern.length()) {
      char c = pattern.charAt(i++);
      if (c == '(') {
        if (outer.size() == MAX_NESTING) {
          return Double.POSITIVE_INFINITY;
        }
        outer.push(total);
        total = 0;
      } else if (c == ')' && !outer.isEmpty()) {
        last = total + 1;
        total = outer.pop() + last;
      } else if (c == '{') {
        int start = i;
        while (i < pattern.length() && "0123456789,".indexOf(pattern.charAt(i)) >= 0) {
          i++;
        }
        double count = largestNumber(pattern.substring(start, i));
        total += last * (count - 1);
        last *= count;
      } else if (c != '}') {
        i = c == '\\' ? afterEscape(pattern, i) : c == '[' ? afterClass(pattern, i) : i;
        last = 1;
        total++;
      }
    }
    return total;
  }

  private static double largestNumber(String counts) {
    return Arrays.stream(counts.split(",", -1))
        .filter(count -> !count.isEmpty())
        .mapToDouble(Double::parseDouble)
        .reduce(1, Math::max);
  }

  /** Steps over the braces of {@code \x{2603}} and {@code \p{Greek}}, which repeat nothing. */
  private static int afterEscape(String pattern, int i) {
    boolean braced =
        i < pattern.length()
            && "xpP".indexOf(pattern.charAt(i)) >= 0
            && pattern.startsWith("{", i + 1);
    return braced ? Math.max(i, pattern.indexOf('}', i)) + 1 : i + 1;
  }

  private static int afterClass(String pattern, int start) {
    int i = pattern.startsWith("^", start) ? start + 1 : start;
    do {
      i += pattern.startsWith("\\", i) ? 2 : 1;
    } while (i < pattern.length() && pattern.charAt(i) != ']');
    return i + 1;
  }
}
