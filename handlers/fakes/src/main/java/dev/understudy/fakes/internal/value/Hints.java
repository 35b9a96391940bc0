package dev.understudy.fakes.internal.value;

import dev.understudy.fakes.internal.convention.Identifiers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Looks up what a field's name suggests. The phrase that ends latest in the name wins, and of those
 * the longest, so {@code email_count} is a count and {@code billing_country_code} a country code.
 */
final class Hints<T> {
  private final Map<String, T> byPhrase = new HashMap<>();

  /** Adds snake_case phrases, separated by spaces. */
  Hints<T> on(String phrases, T meaning) {
    for (String phrase : phrases.split(" ", -1)) {
      byPhrase.put(phrase, meaning);
    }
    return this;
  }

  /** The meaning of a snake_case name, or of its singular; null if it has no known phrase. */
  @Nullable T find(String name) {
    for (String head = name;
        !head.isEmpty();
        head = head.substring(0, Math.max(0, head.lastIndexOf('_')))) {
      T meaning = findEnding(head);
      if (meaning != null) {
        return meaning;
      }
    }
    return null;
  }

  Set<String> phrases() {
    return byPhrase.keySet();
  }

  private @Nullable T findEnding(String name) {
    List<String> forms = new ArrayList<>(List.of(name));
    forms.addAll(Identifiers.singulars(name));
    int start = 0;
    do {
      for (String form : forms) {
        T meaning = start < form.length() ? byPhrase.get(form.substring(start)) : null;
        if (meaning != null) {
          return meaning;
        }
      }
      start = name.indexOf('_', start) + 1;
    } while (start > 0);
    return null;
  }
}
