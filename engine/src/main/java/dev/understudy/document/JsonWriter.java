package dev.understudy.document;

import java.util.HexFormat;

/** Writes nodes as JSON on one line. */
final class JsonWriter {
  private final StringBuilder out = new StringBuilder();

  private JsonWriter() {}

  static String write(Node node) {
    JsonWriter writer = new JsonWriter();
    writer.node(node);
    return writer.out.toString();
  }

  /** A string in double quotes, which JSON and YAML read alike. */
  static String quoted(String text) {
    JsonWriter writer = new JsonWriter();
    writer.string(text);
    return writer.out.toString();
  }

  /** Whether YAML forbids a character, or a terminal or an editor would act on it. */
  static boolean needsEscape(int c) {
    return Character.isISOControl(c)
        || c == 0x2028
        || c == 0x2029
        || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)
        || c == 0xFEFF
        || c == 0xFFFE
        || c == 0xFFFF;
  }

  private void node(Node node) {
    if (node instanceof Node.Scalar scalar) {
      scalar(scalar);
    } else if (node instanceof Node.Sequence sequence) {
      out.append('[');
      String separator = "";
      for (Node item : sequence.items()) {
        out.append(separator);
        node(item);
        separator = ",";
      }
      out.append(']');
    } else if (node instanceof Node.Mapping mapping) {
      out.append('{');
      String separator = "";
      for (Node.Entry entry : mapping.entries()) {
        out.append(separator);
        string(entry.key().text());
        out.append(':');
        node(entry.value());
        separator = ",";
      }
      out.append('}');
    } else {
      node(TypedValues.spell((Node.Value) node));
    }
  }

  private void scalar(Node.Scalar scalar) {
    String text = scalar.text();
    if (scalar.isNull()) {
      out.append("null");
    } else if (scalar.kind() == Node.Kind.PLAIN
        && (text.equals("true") || text.equals("false") || PlainScalars.isJsonNumber(text))) {
      out.append(text);
    } else {
      string(text);
    }
  }

  private void string(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (c) {
        case '"' -> out.append("\\\"");
        case '\\' -> out.append("\\\\");
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\t' -> out.append("\\t");
        default -> {
          if (needsEscape(c)) {
            out.append("\\u").append(HexFormat.of().toHexDigits((char) c));
          } else {
            out.appendCodePoint(c);
          }
        }
      }
    }
    out.append('"');
  }
}
