package dev.understudy.stubs.reading;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import java.util.regex.Pattern;

/** Warns of a template where none is read. It is no error, as a stub may mean that very text. */
public final class UnreadTemplates {
  /** Text such as <code>${HOME}</code> may well be meant as it stands. */
  private static final Pattern TEMPLATE =
      Pattern.compile(
          "(?<!\\$)\\$\\{[^}]{0,200}?\\b(requests?[.\\[)}]|metadata[.\\[]|(index|attempt)\\s*}|(now|uuid|random|fake)\\()");

  private UnreadTemplates() {}

  public static void check(Node.Mapping stub, Problems problems) {
    for (Node.Entry entry : stub.entries()) {
      String key = entry.key().text();
      if (key.equals("id")) {
        check(entry.value(), "an id is not a template; write plain text", problems);
      } else if (key.startsWith("when")) {
        check(
            entry.value(),
            "\""
                + key
                + "\" reads no templates, so this matches only that very text; compare with an expression in \"if\", or say so with $exact",
            problems);
      }
    }
  }

  private static void check(Node node, String message, Problems problems) {
    if (node instanceof Node.Scalar scalar && TEMPLATE.matcher(scalar.text()).find()) {
      problems.warn(node.position(), message);
    }
    Nodes.items(node).forEach(item -> check(item, message, problems));
    if (node instanceof Node.Mapping mapping) {
      for (Node.Entry entry : mapping.entries()) {
        if (!entry.key().text().equals("$exact")) {
          check(entry.key(), message, problems);
          check(entry.value(), message, problems);
        }
      }
    }
  }
}
