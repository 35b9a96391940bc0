package dev.understudy.stubs.reading;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.internal.template.FakeValues;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.StubAnswer;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Another tool's format of stubs. Each of its stubs is kept as one of ours with a single key, such
 * as {@code {gripmock: ...}}, so that it is listed, stored and read again like any other.
 */
public interface Dialect {
  /** How the warning of a stub that is not served ends. */
  String LEFT_OUT = " stub is left out)";

  /** Reports a broken stub of a file. */
  static void leaveOut(String title, Problem error, Problems problems) {
    problems.warn(error.position(), error.message() + " (this " + title + LEFT_OUT);
  }

  /** That key. */
  String key();

  /** The tool's name. */
  String title();

  /** Whether a file is the tool's, by its shape. */
  boolean claims(StubFile file);

  /** The stubs of its files, in the order to try them. What cannot be read gets a warning. */
  List<StubSource> stubs(List<StubFile> files, Schema schema, Problems problems);

  /** Reads what stands under the key. Throws {@link InvalidInputException} if it is broken. */
  Translation translate(Node stub, Surroundings surroundings);

  /**
   * What a stub is translated for, and with.
   *
   * @param fakes gives a source of made-up values by a field's name, or throws
   * @param files reads a file by a path from the stub's own, or throws
   */
  record Surroundings(
      Schema schema,
      MethodDescriptor method,
      String scope,
      RandomGenerator random,
      FakeValues fakes,
      Function<Node, ByteString> files,
      Problems problems) {}

  /**
   * A stub in our terms.
   *
   * @param keys its patterns, {@code times}, {@code scenario} and moment, as in our files
   * @param condition what those cannot say
   * @param needsHistory whether the condition or the answer looks at earlier requests
   */
  record Translation(
      Node.Mapping keys,
      @Nullable Condition condition,
      boolean needsHistory,
      StubAnswer answer,
      Foreign foreign) {}
}
