package dev.understudy.journal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How many calls were dropped, by scope and method, so that a count of one method in one scope is
 * not put in doubt by traffic elsewhere. Clients choose scope and method names, so both are bounded
 * here, and what cannot be told apart counts against every question.
 */
final class DropCounts {
  private static final int MAX_SCOPES = 10_000;
  private static final String UNKNOWN_METHOD = "";

  private final Map<String, Map<String, Count>> byScope = new HashMap<>();
  private long inOtherScopes;

  void add(String scope, @Nullable String method) {
    if (byScope.size() >= MAX_SCOPES && !byScope.containsKey(scope)) {
      inOtherScopes++;
      return;
    }
    byScope
        .computeIfAbsent(scope, unused -> new HashMap<>(4))
        .computeIfAbsent(method == null ? UNKNOWN_METHOD : method, unused -> new Count())
        .value++;
  }

  long count(@Nullable String scope, @Nullable String method) {
    Collection<Map<String, Count>> scopes =
        scope == null ? byScope.values() : List.of(byScope.getOrDefault(scope, Map.of()));
    long total = inOtherScopes;
    for (Map<String, Count> byMethod : scopes) {
      for (Map.Entry<String, Count> entry : byMethod.entrySet()) {
        if (method == null || method.equals(entry.getKey())) {
          total += entry.getValue().value;
        }
      }
    }
    return total;
  }

  /** Gives every count, and starts again. */
  List<Journal.Dropped> take() {
    List<Journal.Dropped> all = new ArrayList<>();
    byScope.forEach(
        (scope, byMethod) ->
            byMethod.forEach(
                (method, count) -> all.add(new Journal.Dropped(scope, method, count.value))));
    if (inOtherScopes > 0) {
      all.add(new Journal.Dropped(null, UNKNOWN_METHOD, inOtherScopes));
    }
    clearAll();
    return all;
  }

  void clear(String scope) {
    byScope.remove(scope);
  }

  void clearAll() {
    byScope.clear();
    inOtherScopes = 0;
  }

  private static final class Count {
    long value;
  }
}
