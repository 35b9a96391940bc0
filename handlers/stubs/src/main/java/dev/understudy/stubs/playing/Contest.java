package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts the rest of a search in the order that another tool would, once one of that tool's stubs has
 * matched. Any step may be broken off and run again.
 */
final class Contest {
  private final List<Stub> drawn = new ArrayList<>();
  private final Deque<Stub> queue = new ArrayDeque<>();
  private final Set<String> decided = new HashSet<>();

  boolean hasDecided(Foreign foreign) {
    return decided.contains(foreign.dialect());
  }

  @Nullable Stub next() {
    return queue.poll();
  }

  /** Gives false if the referee admits none of those that match. */
  boolean decide(
      Stub first, Supplier<@Nullable Stub> rest, Foreign.Referee referee, Bindings input) {
    for (Stub stub = rest.get(); stub != null; stub = rest.get()) {
      drawn.add(stub);
    }
    String dialect = requireNonNull(first.foreign()).dialect();
    List<Stub> matching = new ArrayList<>(List.of(first));
    List<Stub> others = new ArrayList<>();
    for (Stub stub : drawn) {
      Foreign foreign = stub.foreign();
      if (foreign == null || !foreign.dialect().equals(dialect)) {
        others.add(stub);
      } else if (stub.fits(input)) {
        matching.add(stub);
      }
    }
    List<Stub> ordered = referee.order(matching, input);
    queue.addAll(ordered);
    queue.addAll(others);
    drawn.clear();
    decided.add(dialect);
    return !ordered.isEmpty();
  }
}
