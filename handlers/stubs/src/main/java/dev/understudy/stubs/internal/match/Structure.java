package dev.understudy.stubs.internal.match;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.Message;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The matchers that follow the structure of a value. */
final class Structure {
  private Structure() {}

  record Equal(Object expected) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return expected.equals(value);
    }

    @Override
    public String describe(Wording wording) {
      return wording.value(expected);
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      equalities.add(new Equality(requireNonNull(path), List.of(expected)));
    }
  }

  /** Matches what lies one step inside the value. */
  record At(Step step, Matcher inner) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return value != null && inner.matches(step.from(value));
    }

    @Override
    public String describe(Wording wording) {
      String name = step instanceof Step.Key key ? wording.value(key.key()) : step.appendTo("");
      return name.isEmpty() ? inner.describe(wording) : name + ": " + inner.describe(wording);
    }

    @Override
    public void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
      inner.compare(step.from(requireNonNull(value)), new Trail(path, step), comparison);
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      inner.addEqualities(new Trail(path, step), equalities);
    }
  }

  /**
   * A container whose parts must all match.
   *
   * @param kind the class that the value must have, which inside a Struct is not a given
   */
  record Parts(Class<?> kind, List<Matcher> parts) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return kind.isInstance(value) && allMatch(parts, value);
    }

    @Override
    public String describe(Wording wording) {
      return parts.stream().map(part -> part.describe(wording)).collect(joining(", ", "{", "}"));
    }

    @Override
    public void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
      if (kind.isInstance(value)) {
        parts.forEach(part -> part.compare(value, path, comparison));
      } else {
        comparison.note(false, path, this, value);
      }
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      parts.forEach(part -> part.addEqualities(path, equalities));
    }
  }

  /** Several conditions on one value. */
  record All(List<Matcher> conditions) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return allMatch(conditions, value);
    }

    @Override
    public String describe(Wording wording) {
      return conditions.stream().map(part -> part.describe(wording)).collect(joining(" and "));
    }

    @Override
    public void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
      conditions.forEach(condition -> condition.compare(value, path, comparison));
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      conditions.forEach(condition -> condition.addEqualities(path, equalities));
    }
  }

  /** A list of the same length, matched by position. */
  record Items(List<Matcher> items) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      if (!(value instanceof List<?> list) || list.size() != items.size()) {
        return false;
      }
      for (int i = 0; i < items.size(); i++) {
        if (!items.get(i).matches(list.get(i))) {
          return false;
        }
      }
      return true;
    }

    @Override
    public String describe(Wording wording) {
      return wording.matchers(items);
    }

    @Override
    public void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
      if (!(value instanceof List<?> list) || list.size() != items.size()) {
        comparison.note(false, path, this, value);
        return;
      }
      for (int i = 0; i < items.size(); i++) {
        items.get(i).compare(list.get(i), new Trail(path, new Step.Index(i)), comparison);
      }
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      for (int i = 0; i < items.size(); i++) {
        items.get(i).addEqualities(new Trail(path, new Step.Index(i)), equalities);
      }
    }
  }

  /** A message or a map in which nothing is set but what these steps lead to. */
  record NothingBut(Set<Step> listed) implements Matcher {
    private static final Matcher UNSET = new Operators.Present(false, null);

    @Override
    public boolean matches(@Nullable Object value) {
      return others(value).findAny().isEmpty();
    }

    @Override
    public String describe(Wording wording) {
      return "and nothing else";
    }

    @Override
    public void compare(@Nullable Object value, @Nullable Trail path, Comparison comparison) {
      others(value)
          .limit(20)
          .forEach(
              step ->
                  comparison.note(
                      false, new Trail(path, step), UNSET, step.from(requireNonNull(value))));
    }

    private Stream<Step> others(@Nullable Object value) {
      Stream<Step> set =
          value instanceof Message message
              ? message.getAllFields().keySet().stream().map(Step.Field::new)
              : ((Map<?, ?>) requireNonNull(value)).keySet().stream().map(Step.Key::new);
      return set.filter(step -> !listed.contains(step));
    }
  }

  private static boolean allMatch(List<Matcher> matchers, @Nullable Object value) {
    for (int i = 0; i < matchers.size(); i++) {
      if (!matchers.get(i).matches(value)) {
        return false;
      }
    }
    return true;
  }
}
