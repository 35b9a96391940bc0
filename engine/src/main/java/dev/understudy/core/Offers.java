package dev.understudy.core;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What features offer to later ones, by type. */
public final class Offers {
  private final Map<Class<?>, Object> byType = new ConcurrentHashMap<>();

  /** Offers a value, in place of any earlier one of that type. */
  public <T> void put(Class<T> type, T value) {
    byType.put(type, value);
  }

  /** What an earlier feature has offered. */
  public <T> T get(Class<T> type) {
    return type.cast(requireNonNull(byType.get(type), type.getName()));
  }

  /** The same, or null if none has. */
  public <T> @Nullable T find(Class<T> type) {
    return type.cast(byType.get(type));
  }
}
