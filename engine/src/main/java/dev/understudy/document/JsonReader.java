package dev.understudy.document;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.understudy.document.Node.Kind;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds nodes from Jackson's tokens. */
final class JsonReader {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          // The table of names would outlive the text, and grow with each client's keys.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Documents.MAX_BYTES)
                  .maxNameLength(Documents.MAX_BYTES)
                  .maxNumberLength(Documents.MAX_BYTES)
                  .build())
          .build();

  private final SourceText source;
  private final JsonParser parser;
  private final TreeChecks checks;

  private JsonReader(SourceText source, JsonParser parser) {
    this.source = source;
    this.parser = parser;
    this.checks = new TreeChecks(source);
  }

  static List<Node> read(SourceText source) {
    try (JsonParser parser = FACTORY.createParser(source.text())) {
      return new JsonReader(source, parser).document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Node> document() throws IOException {
    try {
      if (parser.nextToken() == null) {
        return List.of();
      }
      Node root = node(1);
      if (parser.nextToken() != null) {
        Position extra = position();
        throw new SyntaxError(
            extra.line(), extra.column(), "a second JSON value begins here; only one is allowed");
      }
      checks.finish();
      return List.of(root);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation() == null ? parser.currentLocation() : e.getLocation();
      throw new SyntaxError(at.getLineNr(), at.getColumnNr(), "not valid JSON: " + explain(e));
    }
  }

  private Node node(int depth) throws IOException {
    Position position = position();
    checks.countValue(position);
    return switch (parser.currentToken()) {
      case START_OBJECT -> mapping(position, depth);
      case START_ARRAY -> sequence(position, depth);
      case VALUE_STRING -> new Node.Scalar(position, parser.getText(), Kind.QUOTED);
      case VALUE_NULL -> new Node.Scalar(position, "null", Kind.NULL);
      default -> new Node.Scalar(position, parser.getText(), Kind.PLAIN);
    };
  }

  private Node mapping(Position position, int depth) throws IOException {
    checks.checkDepth(depth, position);
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      Node.Scalar key = new Node.Scalar(position(), parser.getText(), Kind.QUOTED);
      checks.countValue(key.position());
      parser.nextToken();
      checks.put(entries, new Node.Entry(key, node(depth + 1)));
    }
    return new Node.Mapping(position, List.copyOf(entries.values()));
  }

  private Node sequence(Position position, int depth) throws IOException {
    checks.checkDepth(depth, position);
    List<Node> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(node(depth + 1));
    }
    return new Node.Sequence(position, items);
  }

  private Position position() {
    JsonLocation at = parser.currentTokenLocation();
    return new Position(source.name(), at.getLineNr(), at.getColumnNr());
  }

  /** Jackson's own words, less those about its settings, which users cannot change. */
  private String explain(JsonProcessingException e) {
    String message = e.getOriginalMessage();
    if (e instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return "the text ends too soon; close each quote, { and [";
    }
    if (message.contains("code 8220") || message.contains("code 8221")) {
      return "this is a curly quote; use a straight one (\")";
    }
    if (message.startsWith("Unrecognized token")) {
      return "this word has no quotes; put text in double quotes";
    }
    String brief =
        message.replaceAll(" \\((for \\w+ starting at|start marker at).*|: enable .*", "");
    return Character.toLowerCase(brief.charAt(0)) + brief.substring(1);
  }
}
