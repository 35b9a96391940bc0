package dev.understudy.document;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.util.Map;

/** What YAML and JSON both demand of one source: no key twice, and bounded nesting and size. */
final class TreeChecks {
  private static final int MAX_PROBLEMS = 100;
  // Two characters of text can become a node of about 128 bytes; this keeps to half of the heap.
  private static final long MAX_VALUES = Runtime.getRuntime().maxMemory() / 256;

  private final SourceText source;
  private final Problems problems = new Problems();
  private int count;
  private long values;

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

  /** Counts a key or a value. */
  void countValue(Position position) {
    if (++values > MAX_VALUES) {
      throw fatal(
          position,
          "there are over " + MAX_VALUES + " keys and values; use fewer, or a larger heap (-Xmx)");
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
