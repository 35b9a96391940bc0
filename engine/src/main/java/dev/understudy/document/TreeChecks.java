package dev.understudy.document;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.util.Map;

/** What YAML and JSON both demand of one source: no key twice, and bounded nesting. */
final class TreeChecks {
  private static final int MAX_PROBLEMS = 100;

  private final SourceText source;
  private final Problems problems = new Problems();
  private int count;

  TreeChecks(SourceText source) {
    this.source = source;
  }

  /** Adds an entry to a mapping's entries, or reports that its key is taken. */
  void put(Map<String, Node.Entry> entries, Node.Entry entry) {
    Node.Entry first = entries.putIfAbsent(entry.key().text(), entry);
    if (first != null) {
      report(
          entry.key().position(),
          "the key "
              + Nodes.describe(entry.key())
              + " is also at "
              + first.key().position()
              + "; keep one, or join the two");
    }
  }

  void checkDepth(int depth, Position position) {
    if (depth > Documents.MAX_DEPTH) {
      throw fatal(position, "nesting is over the limit of " + Documents.MAX_DEPTH + " levels");
    }
  }

  /** Records a problem after which reading can go on. */
  void report(Position position, String message) {
    if (++count > MAX_PROBLEMS) {
      throw fatal(position, "stopped reading here, after " + MAX_PROBLEMS + " problems");
    }
    problems.add(source.problem(position.line(), position.column(), message));
  }

  /** The problems so far, and one that ends the reading. */
  InvalidInputException fatal(Position position, String message) {
    problems.add(source.problem(position.line(), position.column(), message));
    return new InvalidInputException(problems.errors());
  }

  void finish() {
    problems.throwIfAny();
  }
}
