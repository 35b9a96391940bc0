package dev.understudy.stubs.internal.template;

import java.util.AbstractMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A map that keeps its keys as they were given, and finds them by a simpler form. */
final class FoldedMap extends AbstractMap<Object, Object> {
  private final UnaryOperator<Object> fold;
  private final Map<Object, Object> given = new LinkedHashMap<>();
  private final Map<Object, Object> folded = new HashMap<>();

  FoldedMap(UnaryOperator<Object> fold) {
    this.fold = fold;
  }

  @Override
  public @Nullable Object put(Object key, Object value) {
    given.put(key, value);
    return folded.put(fold.apply(key), value);
  }

  @Override
  public @Nullable Object get(Object key) {
    return folded.get(fold.apply(key));
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  @Override
  public Set<Entry<Object, Object>> entrySet() {
    return given.entrySet();
  }
}
