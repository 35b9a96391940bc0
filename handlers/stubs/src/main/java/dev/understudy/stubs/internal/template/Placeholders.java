package dev.understudy.stubs.internal.template;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;

/** Finds the {@code ${...}} in a stub's strings. */
final class Placeholders {
  private Placeholders() {}

  /** A run of literal text, or the source of one expression. */
  record Piece(String text, boolean isExpression) {}

  /** Whether there is an expression anywhere in a value. */
  static boolean anyIn(Node node) {
    if (node instanceof Node.Scalar scalar) {
      String text = scalar.text();
      for (int at = text.indexOf("${"); at >= 0; at = text.indexOf("${", at + 2)) {
        if (at == 0 || text.charAt(at - 1) != '$') {
          return true;
        }
      }
      return false;
    }
    if (node instanceof Node.Sequence list) {
      return list.items().stream().anyMatch(Placeholders::anyIn);
    }
    return node instanceof Node.Mapping mapping
        && mapping.entries().stream().anyMatch(entry -> anyIn(entry.key()) || anyIn(entry.value()));
  }

  /** A value that has no expressions, with each escaped opening made literal. */
  static Node unescape(Node node) {
    return Nodes.mapScalars(node, Placeholders::unescape);
  }

  static Node.Scalar unescape(Node.Scalar scalar) {
    return scalar.text().contains("$${")
        ? new Node.Scalar(scalar.position(), scalar.text().replace("$${", "${"), scalar.kind())
        : scalar;
  }

  static List<Piece> split(Node.Scalar scalar) {
    String text = scalar.text();
    List<Piece> pieces = new ArrayList<>();
    StringBuilder literal = new StringBuilder();
    int i = 0;
    while (i < text.length()) {
      if (text.startsWith("$${", i)) {
        literal.append("${");
        i += 3;
      } else if (text.startsWith("${", i)) {
        int end = closingBrace(text, i + 2);
        if (end < 0) {
          throw new InvalidInputException(
              scalar.position(),
              "\"${\" is never closed; add the \"}\", or write \"$${\" for the text itself");
        }
        flush(literal, pieces);
        pieces.add(new Piece(text.substring(i + 2, end), true));
        i = end + 1;
      } else {
        literal.append(text.charAt(i++));
      }
    }
    flush(literal, pieces);
    return pieces;
  }

  private static void flush(StringBuilder literal, List<Piece> pieces) {
    if (!literal.isEmpty()) {
      pieces.add(new Piece(literal.toString(), false));
      literal.setLength(0);
    }
  }

  /** An expression has braces of its own, in maps and in strings. */
  private static int closingBrace(String text, int start) {
    int depth = 0;
    int i = start;
    while (i < text.length()) {
      char c = text.charAt(i);
      if (c == '\'' || c == '"') {
        i = afterString(text, i);
        continue;
      }
      if (c == '{') {
        depth++;
      } else if (c == '}' && depth-- == 0) {
        return i;
      }
      i++;
    }
    return -1;
  }

  private static int afterString(String text, int start) {
    String triple = text.substring(start, start + 1).repeat(3);
    String quote = text.startsWith(triple, start) ? triple : triple.substring(2);
    boolean raw = Character.toLowerCase(text.charAt(start - 1)) == 'r';
    int i = start + quote.length();
    while (i < text.length() && !text.startsWith(quote, i)) {
      i += !raw && text.charAt(i) == '\\' ? 2 : 1;
    }
    return i + quote.length();
  }
}
