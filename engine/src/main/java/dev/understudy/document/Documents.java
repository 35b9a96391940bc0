package dev.understudy.document;

import dev.understudy.Internal;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.util.List;
import java.util.Locale;

/** Reads and writes YAML and JSON. Safe from any thread. */
@Internal
public final class Documents {
  /** The size of the largest document; the limit to give to {@link SourceText#read}. */
  public static final int MAX_BYTES = 64 << 20;

  /** How deep lists and mappings may nest. Protobuf's 100 levels of messages fit, in lists too. */
  public static final int MAX_DEPTH = 256;

  private Documents() {}

  /**
   * One node for each document that is not empty. A source whose name ends in {@code .json} is
   * JSON, with comments and trailing commas allowed; any other is YAML or JSON.
   *
   * @throws InvalidInputException for bad syntax, duplicate keys, or a text past a limit
   */
  public static List<Node> parse(SourceText source) {
    if (source.text().length() > MAX_BYTES) {
      throw new InvalidInputException(
          Position.of(source.name()),
          "the text is over the limit of " + (MAX_BYTES >> 20) + " MiB; split it");
    }
    try {
      boolean json = source.name().toLowerCase(Locale.ROOT).endsWith(".json");
      return json ? JsonReader.read(source) : parseEither(source);
    } catch (SyntaxError e) {
      throw new InvalidInputException(List.of(e.problem(source)));
    }
  }

  /**
   * The only document of a source.
   *
   * @throws InvalidInputException as {@link #parse} does, and if there is none or more than one
   */
  public static Node parseOne(SourceText source) {
    List<Node> documents = parse(source);
    if (documents.isEmpty()) {
      throw new InvalidInputException(
          Position.of(source.name()), "this is empty; write a value, such as {}");
    }
    if (documents.size() > 1) {
      throw new InvalidInputException(
          documents.get(1).position(), "a second document begins here; only one is allowed");
    }
    return documents.get(0);
  }

  /** JSON on one line. A plain scalar is a string unless it is a JSON number or boolean. */
  public static String toJson(Node node) {
    return JsonWriter.write(node);
  }

  /** The same, of anything that {@link Nodes#from} takes. */
  public static String valueToJson(Object value) {
    return toJson(Nodes.from(value, Position.of("")));
  }

  /** YAML in block style, ending in a line feed. Every scalar keeps its text and its meaning. */
  public static String toYaml(Node node) {
    return YamlWriter.write(node);
  }

  /** The YAML library refuses some JSON (tabs, long keys), so what may be either gets both. */
  private static List<Node> parseEither(SourceText source) {
    String text = source.text().stripLeading();
    if (!text.startsWith("{") && !text.startsWith("[") && !text.startsWith("/")) {
      return YamlReader.read(source);
    }
    boolean jsonFirst = looksLikeJson(text);
    try {
      return jsonFirst ? JsonReader.read(source) : YamlReader.read(source);
    } catch (SyntaxError first) {
      try {
        return jsonFirst ? YamlReader.read(source) : JsonReader.read(source);
      } catch (SyntaxError second) {
        throw second.line() > first.line() ? second : first;
      }
    }
  }

  /** Whether the first thing inside the brackets is a JSON string or comment. */
  private static boolean looksLikeJson(String text) {
    int i = 0;
    while (i < text.length() && "{[ \t\n".indexOf(text.charAt(i)) >= 0) {
      i++;
    }
    return text.startsWith("\"", i) || text.startsWith("//", i) || text.startsWith("/*", i);
  }
}
