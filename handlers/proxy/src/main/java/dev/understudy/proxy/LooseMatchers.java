package dev.understudy.proxy;

import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.List;
import java.util.Locale;

/** Turns requests into matchers that list their fields, so that deleting a line frees a field. */
record LooseMatchers(Credentials credentials) {
  Node of(PrintedCall.Message message) {
    Node request = FieldPaths.put(message.node(), message.free(), null);
    // A message that is given by its bytes has no fields to list.
    return Nodes.get(request, "@wire") != null
        ? new Node.Mapping(request.position(), List.of())
        : loosen(request);
  }

  private Node loosen(Node node) {
    if (node instanceof Node.Sequence list) {
      return Nodes.from(list.items().stream().map(this::loosen).toList());
    }
    if (!(node instanceof Node.Mapping mapping)) {
      return node;
    }
    if (mapping.entries().stream().anyMatch(LooseMatchers::needsExact) && !holdsSecret("", node)) {
      return PrintedCall.exact(node, List.of());
    }
    return new Node.Mapping(
        node.position(),
        mapping.entries().stream()
            .filter(entry -> !needsExact(entry) && !isSecret(entry.key().text(), entry.value()))
            .map(entry -> new Node.Entry(entry.key(), loosen(entry.value())))
            .toList());
  }

  /** Elsewhere, the key would be taken for an operator, and the null for "not set". */
  private static boolean needsExact(Node.Entry entry) {
    String key = entry.key().text();
    return key.startsWith("$") || key.equals("@wire") || entry.value().isNull();
  }

  /** Text, or a list of it, that is named like a credential or repeats one from the metadata. */
  private boolean isSecret(String name, Node value) {
    return value instanceof Node.Scalar scalar
        ? scalar.kind() == Node.Kind.QUOTED && credentials.include(fold(name), scalar.text())
        : Nodes.items(value).stream().anyMatch(item -> isSecret(name, item));
  }

  private boolean holdsSecret(String name, Node node) {
    return node instanceof Node.Mapping mapping
        ? mapping.entries().stream().anyMatch(e -> holdsSecret(e.key().text(), e.value()))
        : isSecret(name, node) || Nodes.items(node).stream().anyMatch(i -> holdsSecret(name, i));
  }

  private static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
