package dev.understudy.proxy;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds and compares the nodes of a stub file. */
final class Tree {
  private static final Position NOWHERE = Position.of("");

  private Tree() {}

  /** From maps, lists, text, numbers and other nodes. */
  static Node of(Object value) {
    if (value instanceof Node node) {
      return node;
    }
    if (value instanceof Map<?, ?> map) {
      List<Node.Entry> entries = new ArrayList<>();
      map.forEach((key, item) -> entries.add(new Node.Entry(text(key.toString()), of(item))));
      return new Node.Mapping(NOWHERE, entries);
    }
    if (value instanceof List<?> list) {
      return new Node.Sequence(NOWHERE, list.stream().map(Tree::of).toList());
    }
    return value instanceof String text
        ? text(text)
        : new Node.Scalar(NOWHERE, value.toString(), Node.Kind.PLAIN);
  }

  /** The same value, written so that nothing in it is taken for a template. */
  static Node literal(Node node) {
    return Nodes.mapScalars(
        node,
        scalar -> new Node.Scalar(NOWHERE, scalar.text().replace("${", "$${"), scalar.kind()));
  }

  /** Equal for equal values, whatever the order of their maps, which many servers shuffle. */
  static String identity(Node node) {
    return Documents.toJson(sorted(node));
  }

  /** The value under a key, or null if there is none or this is no mapping. */
  static @Nullable Node get(@Nullable Node node, String key) {
    return node instanceof Node.Mapping mapping ? mapping.get(key) : null;
  }

  static List<Node> items(@Nullable Node node) {
    return node instanceof Node.Sequence list ? list.items() : List.of();
  }

  private static Node sorted(Node node) {
    Node copy = Nodes.mapValues(node, Tree::sorted);
    Comparator<Node.Entry> byKey = Comparator.comparing(entry -> entry.key().text());
    return copy instanceof Node.Mapping mapping
        ? new Node.Mapping(NOWHERE, mapping.entries().stream().sorted(byKey).toList())
        : copy;
  }

  private static Node.Scalar text(String text) {
    return new Node.Scalar(NOWHERE, text, Node.Kind.QUOTED);
  }
}
