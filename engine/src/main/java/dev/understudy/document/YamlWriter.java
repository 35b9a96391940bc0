package dev.understudy.document;

/** Writes nodes as block YAML, quoting whatever could be read as something else. */
final class YamlWriter {
  // YAML looks no further than 1024 characters for the colon after a key.
  private static final int MAX_SIMPLE_KEY = 1000;

  private final StringBuilder out = new StringBuilder();

  private YamlWriter() {}

  static String write(Node node) {
    YamlWriter writer = new YamlWriter();
    writer.node(node, "", false);
    return writer.out.toString();
  }

  /** Writes from the current column to the end of the node's last line. */
  private void node(Node node, String indent, boolean afterKey) {
    String lead = afterKey ? "\n" + indent : "";
    if (node instanceof Node.Value value) {
      node(TypedValues.spell(value), indent, afterKey);
    } else if (node instanceof Node.Mapping mapping && !mapping.entries().isEmpty()) {
      for (Node.Entry entry : mapping.entries()) {
        String key = key(entry.key());
        out.append(lead).append(key.length() > MAX_SIMPLE_KEY ? "? " + key + "\n" + indent : key);
        out.append(':');
        node(entry.value(), indent + "  ", true);
        lead = indent;
      }
    } else if (node instanceof Node.Sequence sequence && !sequence.items().isEmpty()) {
      for (Node item : sequence.items()) {
        out.append(lead).append("- ");
        node(item, indent + "  ", false);
        lead = indent;
      }
    } else {
      out.append(afterKey ? " " : "").append(leaf(node, indent)).append('\n');
    }
  }

  private static String leaf(Node node, String indent) {
    if (!(node instanceof Node.Scalar scalar)) {
      return node instanceof Node.Mapping ? "{}" : "[]";
    }
    String text = scalar.text();
    if (scalar.isNull()) {
      return !text.isEmpty() && PlainScalars.isNull(text) ? text : "null";
    }
    return !indent.isEmpty() && suitsBlock(text) ? block(text, indent) : key(scalar);
  }

  private static String key(Node.Scalar scalar) {
    String text = scalar.text();
    boolean bare = canBeBare(text) && (scalar.kind() == Node.Kind.PLAIN || isOnlyText(text));
    return bare ? text : JsonWriter.quoted(text);
  }

  private static boolean canBeBare(String text) {
    if (PlainScalars.isNull(text) || text.endsWith(" ") || text.endsWith(":")) {
      return false;
    }
    char first = text.charAt(0);
    boolean number = PlainScalars.toNumber(text) != null || PlainScalars.toNonFinite(text) != null;
    return (number || Character.isLetterOrDigit(first) || "$_/".indexOf(first) >= 0)
        && !text.contains(": ")
        && !text.contains(" #")
        && text.codePoints().noneMatch(JsonWriter::needsEscape);
  }

  /** Whether no reader would take the bare text for a number, a date or a boolean. */
  private static boolean isOnlyText(String text) {
    return "+-.0123456789".indexOf(text.charAt(0)) < 0 && PlainScalars.toBoolean(text) == null;
  }

  /** Several lines, with no white space at an edge that an editor or YAML itself would drop. */
  private static boolean suitsBlock(String text) {
    return text.indexOf('\n') > 0
        && !text.startsWith(" ")
        && !text.endsWith(" ")
        && !text.endsWith("\n\n")
        && !text.contains(" \n")
        && text.codePoints().noneMatch(c -> c != '\n' && JsonWriter.needsEscape(c));
  }

  private static String block(String text, String indent) {
    StringBuilder block = new StringBuilder(text.endsWith("\n") ? "|" : "|-");
    text.lines().forEach(line -> block.append('\n').append(line.isEmpty() ? "" : indent + line));
    return block.toString();
  }
}
