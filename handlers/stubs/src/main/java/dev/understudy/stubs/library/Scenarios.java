package dev.understudy.stubs.library;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.state.Change;
import dev.understudy.state.State;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and moves scenarios from outside a call. */
public final class Scenarios {
  private Scenarios() {}

  /**
   * A scenario as it stands.
   *
   * @param states those that its stubs name, beginning with {@code start}
   */
  public record Current(String name, String state, List<String> states) {}

  /** The scenarios that some stubs name or that have been moved, by name. This may block. */
  public static List<Current> list(List<StubInfo> stubs, State state) {
    Map<String, String> moved = state.list(Stub.Scenario.TABLE).join();
    Map<String, Set<String>> named = new TreeMap<>();
    Function<String, Set<String>> statesOf =
        name ->
            named.computeIfAbsent(name, unused -> new LinkedHashSet<>(Set.of(Stub.Scenario.START)));
    for (StubInfo stub : stubs) {
      if (stub.json().contains("\"scenario\"")
          && stub.body().get("scenario") instanceof Node.Mapping scenario
          && isFixed(scenario.get("name"))) {
        Set<String> states =
            statesOf.apply(Nodes.asText(requireNonNull(scenario.get("name")), "name"));
        Stream.of(scenario.get("from"), scenario.get("to"))
            .filter(Scenarios::isFixed)
            .forEach(node -> states.add(Nodes.asText(node, "a state")));
      }
    }
    moved.forEach((name, now) -> statesOf.apply(name).add(now));
    return named.entrySet().stream()
        .map(
            entry ->
                new Current(
                    entry.getKey(),
                    moved.getOrDefault(entry.getKey(), Stub.Scenario.START),
                    List.copyOf(entry.getValue())))
        .toList();
  }

  /** The change that puts a scenario in a state. */
  public static Change move(String name, String state) {
    return new Change.Put(Stub.Scenario.TABLE, name, Stub.Scenario.stored(state));
  }

  /** What a template gives is known only once a call has moved the scenario. */
  private static boolean isFixed(@Nullable Node node) {
    return node instanceof Node.Scalar scalar && !scalar.text().contains("${");
  }
}
