package dev.understudy.stubs.reading;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problem;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds, in a document that holds no stub, what was likely meant to be one. */
final class NearStubs {
  private static final List<String> ANSWERS =
      List.of("reply", "stream", "error", "response", "output", "return");
  private static final int MAX_LOOKED_AT = 20;

  private final List<String> methods;

  NearStubs(Schema schema) {
    methods = Schema.methodsOf(schema.services()).stream().map(MethodDescriptor::getName).toList();
  }

  /** The place, and what is wrong there; null if there is none. */
  @Nullable Problem find(Node document) {
    return find(document, 0);
  }

  private @Nullable Problem find(Node node, int depth) {
    Stream<@Nullable Problem> found = Stream.empty();
    if (node instanceof Node.Sequence list && depth < 2) {
      found = list.items().stream().limit(MAX_LOOKED_AT).map(item -> find(item, depth + 1));
    } else if (node instanceof Node.Mapping mapping) {
      if (mapping.get("method") instanceof Node.Scalar name
          && methods.contains(simple(name))
          && answer(mapping) != null) {
        return new Problem(
            name.position(), "write the method's name as the key, with the stub under it");
      }
      found =
          mapping.entries().stream()
              .limit(MAX_LOOKED_AT)
              .filter(entry -> !StubSource.isIgnored(entry.key().text()))
              .map(entry -> find(entry, depth));
    }
    return found.filter(Objects::nonNull).findFirst().orElse(null);
  }

  private @Nullable Problem find(Node.Entry entry, int depth) {
    String name = simple(entry.key());
    List<Node> bodies = Nodes.asList(entry.value());
    Node.Scalar answer =
        !bodies.isEmpty() && bodies.get(0) instanceof Node.Mapping body ? answer(body) : null;
    String method = answer == null ? null : Suggestions.nearest(name, methods);
    // Any data may have a "states" that is near to Status.
    method =
        method != null
                && (name.equalsIgnoreCase(method)
                    || name.matches(".*[A-Z].*")
                    || (answer != null && answer.text().startsWith("rep")))
            ? method
            : null;
    // Texts and settings are scalars, where a reply is a message.
    boolean isMessage =
        answer != null
            && bodies.get(0) instanceof Node.Mapping stub
            && !(stub.get(answer.text()) instanceof Node.Scalar);
    if (isMessage && method != null && depth > 0) {
      return new Problem(
          entry.key().position(), "a method's name belongs at the top level; move it there");
    }
    if (answer != null
        && depth == 0
        && (method != null
            || (isMessage
                && name.matches("[A-Z]\\w*")
                && "reply".equals(Suggestions.nearest(answer.text(), ANSWERS))))) {
      String key =
          StubSource.KEYS.contains(answer.text())
              ? ""
              : ", and a stub has no key \"" + answer.text() + "\"";
      return new Problem(
          entry.key().position(),
          "there is no method \""
              + entry.key().text()
              + "\""
              + key
              + Suggestions.didYouMean(name, methods));
    }
    return depth == 0 ? find(entry.value(), 1) : null;
  }

  /** A key that is, or nearly is, one by which a stub answers. */
  private static Node.@Nullable Scalar answer(Node.Mapping body) {
    return body.entries().stream()
        .limit(MAX_LOOKED_AT)
        .map(Node.Entry::key)
        .filter(key -> Suggestions.nearest(key.text(), ANSWERS) != null)
        .findFirst()
        .orElse(null);
  }

  private static String simple(Node.Scalar name) {
    return name.text()
        .substring(Math.max(name.text().lastIndexOf('/'), name.text().lastIndexOf('.')) + 1);
  }
}
