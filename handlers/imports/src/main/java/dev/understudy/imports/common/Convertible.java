package dev.understudy.imports.common;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.reading.Dialect;
import dev.understudy.stubs.reading.Origin;
import dev.understudy.stubs.reading.StubReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** A dialect whose stubs can be written in our format. */
public interface Convertible extends Dialect {
  /**
   * One method's stubs, in the order to write them.
   *
   * @param problems gets an error for each that is left out, and a warning for each that may answer
   *     otherwise
   */
  List<Written> convert(List<Stub> stubs, Schema schema, Problems problems);

  /** The keys of one of our stubs, and a line to stand above it. */
  record Written(String comment, Node keys) {}

  /** What {@code write} gives for a stub, checked as a file's would be; nothing if it fails. */
  static List<Written> attempt(
      Stub stub, Schema schema, Problems problems, Supplier<List<Map<String, Object>>> write) {
    Position place = stub.info().position().wholeLine();
    try {
      List<Node> bodies =
          write.get().stream().map(keys -> Nodes.placedAt(place, Nodes.from(keys))).toList();
      Function<List<Node>, List<Node>> checked =
          all -> {
            StubReader.check(
                schema, Nodes.from(Map.of(stub.info().method(), all), place), Origin.STORED);
            return all;
          };
      // Their templates give text, which a field of another type takes only once CEL's checks are
      // off.
      return Optional.ofNullable(new Problems().attempt(() -> checked.apply(bodies)))
          .orElseGet(() -> checked.apply(bodies.stream().map(CelText::unchecked).toList()))
          .stream()
          .map(body -> new Written("From " + place, body))
          .toList();
    } catch (InvalidInputException e) {
      e.problems()
          .forEach(
              problem -> problems.add(problem.position(), "not converted: " + problem.message()));
      return List.of();
    }
  }

  /** The keys of a fitting that says all, in a map of their own. Throws otherwise. */
  static Map<String, Object> exactly(Fitting fitting) {
    Problem never = fitting.never();
    Problem gap = fitting.gap();
    if (never != null) {
      throw new InvalidInputException(never.position(), "the stub can never match");
    }
    if (gap != null) {
      throw new InvalidInputException(
          gap.position(), "our patterns cannot match " + gap.message() + " that way");
    }
    Map<String, Object> keys = new LinkedHashMap<>();
    if (fitting.pattern() instanceof Node.Mapping pattern) {
      pattern.entries().forEach(entry -> keys.put(entry.key().text(), entry.value()));
    }
    return keys;
  }
}
