package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Makes document nodes from what a test passes in, placed at the line of the test that did. */
final class Written {
  private static final Set<Class<?>> FLUENT =
      Set.of(
          Written.class,
          Understudy.class,
          UnderstudyBuilder.class,
          Matching.class,
          Stubbing.class,
          Verifying.class,
          OpenStream.class);

  final Position position;

  private Written(Position position) {
    this.position = position;
  }

  static Written byCaller() {
    return new Written(
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
            .walk(
                frames ->
                    frames.filter(frame -> !FLUENT.contains(frame.getDeclaringClass())).findFirst())
            .map(
                frame ->
                    new Position(
                        Objects.requireNonNullElse(frame.getFileName(), frame.getClassName()),
                        Math.max(0, frame.getLineNumber()),
                        0))
            .orElse(Position.of("")));
  }

  /** A value as it is: text is not parsed. */
  Node value(Object value) {
    return Nodes.from(requireNonNull(value), position);
  }

  /** Something that stands where a message does: text is JSON or YAML. */
  Node message(Object value) {
    if (!(requireNonNull(value, "the message is null; write \"{}\" for an empty one")
        instanceof CharSequence text)) {
      return value(value);
    }
    try {
      return Nodes.placedAt(position, Documents.parseOne(new SourceText("", text.toString())));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          e.problems().stream()
              .map(problem -> new Problem(position, problem.message(), problem.excerpt()))
              .toList());
    }
  }

  /** The same as {@link #message}, with a warning for a built message that would match anything. */
  Node pattern(Object value) {
    Node pattern = message(value);
    if (pattern instanceof Node.Value typed
        && typed.value() instanceof Message built
        && built.getAllFields().isEmpty()
        && !built.getDescriptorForType().getFields().isEmpty()) {
      TestLog.warn(
          position
              + ": this "
              + built.getDescriptorForType().getName()
              + " sets no field, so it matches every request; use whenExactly to match one that is all zeroes");
    }
    return pattern;
  }

  Node.Entry entry(String key, Object value) {
    return new Node.Entry(new Node.Scalar(position, key, Node.Kind.QUOTED), value(value));
  }

  Node.Mapping mapping(Node.Entry... entries) {
    return new Node.Mapping(position, List.of(entries));
  }

  MethodDescriptor method(Schema schema, String name) {
    try {
      return schema.method(name);
    } catch (IllegalArgumentException e) {
      throw invalid(String.valueOf(e.getMessage()));
    }
  }

  InvalidInputException invalid(String message) {
    return new InvalidInputException(position, message);
  }
}
