package dev.understudy.stubs.internal.match;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Patterns, among which one can be found that every call to some other pattern fits too. It never
 * names one wrongly, but may miss one: it reasons only about single values and equal conditions.
 *
 * @param <T> what each pattern stands for
 */
public final class WiderPatterns<T> {
  /** Of those that share a value, or have none, only so many are kept. So a search is quick. */
  private static final int MAX_TOGETHER = 32;

  /** One of the conditions that together are a pattern. */
  private record Condition(@Nullable Trail path, Matcher matcher) {}

  private record Kept<T>(List<Condition> conditions, T owner) {}

  private final Map<Condition, List<Kept<T>>> byCondition = new HashMap<>();
  private final List<Kept<T>> general = new ArrayList<>();

  /**
   * Gives an earlier one that covers a pattern; or else null, having kept this if {@code owner} is
   * given.
   */
  public @Nullable T findOrKeep(CallPattern pattern, @Nullable T owner) {
    List<Condition> conditions = new ArrayList<>();
    split(null, pattern.root, conditions);
    T found = search(general, conditions);
    List<Kept<T>> emptiest = general;
    for (Condition condition : conditions) {
      List<Kept<T>> others = byCondition.getOrDefault(condition, List.of());
      found = found != null ? found : search(others, conditions);
    }
    if (found != null || owner == null) {
      return found;
    }
    // A pattern with a plain value can cover only those that have the same.
    for (Condition condition : conditions) {
      if (isPlain(condition.matcher())) {
        List<Kept<T>> others = byCondition.computeIfAbsent(condition, unused -> new ArrayList<>(1));
        emptiest = emptiest == general || others.size() < emptiest.size() ? others : emptiest;
      }
    }
    if (emptiest.size() < MAX_TOGETHER || conditions.isEmpty()) {
      emptiest.add(new Kept<>(conditions, owner));
    }
    return null;
  }

  private @Nullable T search(List<Kept<T>> candidates, List<Condition> given) {
    for (Kept<T> kept : candidates) {
      if (kept.conditions().stream()
          .allMatch(
              wanted ->
                  given.stream()
                      .anyMatch(
                          own ->
                              Objects.equals(own.path(), wanted.path())
                                  && implies(own.matcher(), wanted.matcher())))) {
        return kept.owner();
      }
    }
    return null;
  }

  private static void split(@Nullable Trail path, Matcher matcher, List<Condition> conditions) {
    if (matcher instanceof Structure.At at) {
      split(new Trail(path, at.step()), at.inner(), conditions);
    } else if (matcher instanceof Structure.All all) {
      all.conditions().forEach(part -> split(path, part, conditions));
    } else if (matcher instanceof Structure.Parts parts) {
      conditions.add(new Condition(path, new Structure.Parts(parts.kind(), List.of())));
      parts.parts().forEach(part -> split(path, part, conditions));
    } else {
      conditions.add(new Condition(path, matcher));
    }
  }

  private static boolean isPlain(Matcher matcher) {
    return matcher instanceof Structure.Equal
        || matcher instanceof Structure.Items
        || (matcher instanceof Operators.SomeElement some && isPlain(some.element()));
  }

  private static boolean implies(Matcher given, Matcher wanted) {
    if (given.equals(wanted)) {
      return true;
    }
    if (given instanceof Structure.Equal equal) {
      return !(wanted instanceof Structure.NothingBut) && wanted.matches(equal.expected());
    }
    if (given instanceof Operators.In in) {
      return in.choices().stream().allMatch(choice -> implies(choice, wanted));
    }
    if (given instanceof Operators.SomeElement some
        && wanted instanceof Operators.Present present) {
      return present.wanted() && some.implied();
    }
    return given instanceof Operators.SomeElement some
        && wanted instanceof Operators.SomeElement other
        && implies(some.element(), other.element());
  }
}
