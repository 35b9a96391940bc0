package dev.understudy.input;

import dev.understudy.Internal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the name that a user most likely meant. */
@Internal
public final class Suggestions {
  private Suggestions() {}

  /** {@code ; did you mean "title"?}, or nothing when no candidate is near. */
  public static String didYouMean(String given, Iterable<String> candidates) {
    String nearest = nearest(given, candidates);
    return nearest == null ? "" : "; did you mean \"" + nearest + "\"?";
  }

  /** The same as {@link #didYouMean}, but lists the candidates when none is near. */
  public static String didYouMeanOrList(String given, Iterable<String> candidates) {
    String suggestion = didYouMean(given, candidates);
    return suggestion.isEmpty() ? "; use one of " + String.join(", ", candidates) : suggestion;
  }

  /** The candidate within a few slips of the keyboard, letter case aside, or null. */
  public static @Nullable String nearest(String given, Iterable<String> candidates) {
    String wanted = given.toLowerCase(Locale.ROOT);
    String best = null;
    int bestDistance = Math.min(4, Math.max(1, wanted.length() / 3)) + 1;
    for (String candidate : candidates) {
      if (Math.abs(candidate.length() - wanted.length()) >= bestDistance) {
        continue;
      }
      int distance = distance(wanted, candidate.toLowerCase(Locale.ROOT));
      if (distance < bestDistance) {
        best = candidate;
        bestDistance = distance;
      }
    }
    return best;
  }

  /** Edit distance in which swapping two neighbours is one edit. */
  private static int distance(String a, String b) {
    int[] twoBack = new int[b.length() + 1];
    int[] oneBack = new int[b.length() + 1];
    int[] row = new int[b.length() + 1];
    for (int j = 0; j <= b.length(); j++) {
      oneBack[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = oneBack[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(replace, Math.min(oneBack[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], twoBack[j - 2] + 1);
        }
      }
      int[] oldest = twoBack;
      twoBack = oneBack;
      oneBack = row;
      row = oldest;
    }
    return oneBack[b.length()];
  }
}
