package dev.understudy.stubs.internal.match;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Things filed under "the value at this path equals that". A look-up walks the paths together, so a
 * shared prefix is read from the request once.
 */
final class PathTable<T> {
  private static final int LONG_LIST = 256;
  private static final int FEW_VALUES = 64;

  private final Map<Step, PathTable<T>> steps = new LinkedHashMap<>(2);
  private final Map<Object, PathTable<T>> keys = new HashMap<>(2);
  private final Map<Object, T> byValue = new HashMap<>(2);

  /** The things filed under one path, by value. */
  Map<Object, T> at(Trail path) {
    PathTable<T> table = this;
    for (Step step : path.steps()) {
      table =
          step instanceof Step.Key key
              ? table.keys.computeIfAbsent(key.key(), unused -> new PathTable<>())
              : table.steps.computeIfAbsent(step, unused -> new PathTable<>());
    }
    return table.byValue;
  }

  /** Gives each thing whose equality holds for a value, and perhaps a few others. */
  void find(@Nullable Object value, Consumer<T> found) {
    if (value == null) {
      return;
    }
    if (!byValue.isEmpty()) {
      T thing = byValue.get(value);
      if (thing != null) {
        found.accept(thing);
      }
    }
    for (Map.Entry<Step, PathTable<T>> next : steps.entrySet()) {
      Object inner = next.getKey().from(value);
      if (next.getKey() == Step.Each.ELEMENT && inner instanceof List<?> elements) {
        next.getValue().findForEach(elements, found);
      } else {
        next.getValue().find(inner, found);
      }
    }
    // Stubs may name any number of map keys, so go by those that the request has.
    if (!keys.isEmpty() && value instanceof Map<?, ?> map) {
      map.forEach(
          (key, inner) -> {
            PathTable<T> next = keys.get(key);
            if (next != null) {
              next.find(inner, found);
            }
          });
    }
  }

  /** To try a few things is quicker than to look up each piece of a long text. */
  private void findForEach(List<?> elements, Consumer<T> found) {
    if (elements.size() > LONG_LIST
        && byValue.size() <= FEW_VALUES
        && steps.isEmpty()
        && keys.isEmpty()) {
      byValue.values().forEach(found);
    } else {
      elements.forEach(element -> find(element, found));
    }
  }
}
