package dev.understudy.stubs.contract;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import java.util.List;

/**
 * A value that a pattern names outright. Whether it meets the whole pattern is for the caller to
 * see.
 */
final class PatternExample {
  private PatternExample() {}

  /** Throws {@link InvalidInputException} if there is none, as for a regular expression. */
  static Node of(Node pattern) {
    if (!(pattern instanceof Node.Mapping keys)) {
      return Nodes.mapValues(pattern, PatternExample::of);
    }
    List<Node.Entry> fields =
        keys.entries().stream().filter(entry -> !entry.key().text().startsWith("$")).toList();
    if (!fields.isEmpty() || keys.entries().isEmpty()) {
      return Nodes.mapValues(new Node.Mapping(pattern.position(), fields), PatternExample::of);
    }
    for (Node.Entry operator : keys.entries()) {
      Node argument = operator.value();
      Node example =
          switch (operator.key().text()) {
            case "$exact" -> argument;
            case "$in" ->
                Nodes.items(argument).stream().findFirst().map(PatternExample::of).orElse(null);
            case "$unordered", "$contains", "$gte", "$lte" -> of(argument);
            case "$present" -> Nodes.asBoolean(argument, "$present") ? null : Nodes.from(null);
            default -> null;
          };
      if (example != null) {
        return example;
      }
    }
    throw new InvalidInputException(pattern.position(), "this names no value");
  }
}
