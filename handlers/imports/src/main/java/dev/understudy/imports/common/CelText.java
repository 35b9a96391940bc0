package dev.understudy.imports.common;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;

/** Writes the text of our templates. */
public final class CelText {
  private CelText() {}

  /** A CEL string. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("'");
    text.chars()
        .forEach(
            c ->
                quoted.append(
                    c == '\'' || c == '\\'
                        ? "\\" + (char) c
                        : c < ' ' ? "\\x%02x".formatted(c) : String.valueOf((char) c)));
    return quoted.append('\'').toString();
  }

  /** Text that is to stay text, also before an expression. */
  public static String literal(String text) {
    return text.replace("${", "$${").replaceFirst("\\$$", "\\${'\\$'}");
  }

  /** A value in which nothing is a template. */
  public static Node escaped(Node value) {
    return Nodes.mapScalars(value, CelText::escape);
  }

  /** The same for only its own keys. */
  public static Node withKeysEscaped(Node value) {
    return value instanceof Node.Mapping mapping
        ? new Node.Mapping(
            value.position(),
            mapping.entries().stream()
                .map(entry -> new Node.Entry(escape(entry.key()), entry.value()))
                .toList())
        : value;
  }

  /** With each value that is one computed expression left for its field to read. */
  static Node unchecked(Node stub) {
    return Nodes.mapScalars(
        stub,
        text ->
            text.text().matches("(?s)\\$\\{(?![\\w.]+}$)((?!\\$\\{).)*+")
                    && text.text().endsWith("}")
                ? new Node.Scalar(
                    text.position(),
                    "${dyn(" + text.text().substring(2, text.text().length() - 1) + ")}",
                    text.kind())
                : text);
  }

  private static Node.Scalar escape(Node.Scalar text) {
    return new Node.Scalar(text.position(), text.text().replace("${", "$${"), text.kind());
  }

  /** An expression without brackets around the whole of it. */
  public static String bare(String cel) {
    String code = cel.replaceAll("'(?:[^'\\\\]++|\\\\.)*+'", "''");
    int depth = 0;
    for (int i = 0; i < code.length() - 1; i++) {
      depth += code.charAt(i) == '(' ? 1 : code.charAt(i) == ')' ? -1 : 0;
      if (depth == 0) {
        return cel;
      }
    }
    return depth == 1 ? cel.substring(1, cel.length() - 1) : cel;
  }
}
