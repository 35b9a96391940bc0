package dev.understudy.imports.wiremock;

import com.google.common.collect.Maps;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.internal.match.Effort;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The values that one run of a template prints. Each stands in its output as a mark, and is put in
 * at the end, when it is known whether that is inside a JSON string. So a request's text cannot
 * break out of its place.
 */
final class JsonPieces {
  private static final char OPEN = '\uFDD0';
  private static final char CLOSE = '\uFDD1';
  private static final int BYTES_PER_PIECE = 48;
  private static final int MAX_DEPTH = 100;

  /**
   * Text that is JSON, and may stand as a value. Any other text may only be a string, a number or a
   * flag.
   */
  record JsonText(String text) {
    @Override
    public String toString() {
      return text;
    }
  }

  private final List<String> pieces = new ArrayList<>();
  private final BitSet areJson = new BitSet();
  private final Position place;
  private long size;

  JsonPieces(Position place) {
    this.place = place;
  }

  static boolean hasMark(String text) {
    return text.indexOf(OPEN) >= 0;
  }

  String mark(String value, boolean isJson) {
    areJson.set(pieces.size(), isJson);
    count(BYTES_PER_PIECE + value.length());
    pieces.add(value);
    return "" + OPEN + (pieces.size() - 1) + CLOSE;
  }

  /** Counts text that the template makes against the limit of a value. */
  void count(long length) {
    Effort.current().spendOnText(length + BYTES_PER_PIECE);
    size = Effort.current().checkSize(size + length, place);
  }

  /** Counts a value as it would print, however many of its parts are shared. */
  void weigh(@Nullable Object value, int depth) {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException("a list is over the limit of " + MAX_DEPTH + " levels");
    }
    count(
        BYTES_PER_PIECE
            + (value instanceof String || value instanceof JsonText
                ? value.toString().length()
                : 0));
    (value instanceof Map<?, ?> map
            ? map.values()
            : value instanceof List<?> list ? list : List.of())
        .forEach(part -> weigh(part, depth + 1));
  }

  String resolve(CharSequence marked, boolean isJson) {
    StringBuilder text = new StringBuilder();
    boolean inString = false;
    boolean escaped = false;
    for (int i = 0; i < marked.length(); i++) {
      char c = marked.charAt(i);
      if (c != OPEN) {
        text.append(c);
        inString ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        continue;
      }
      int piece = 0;
      while (marked.charAt(++i) != CLOSE) {
        piece = 10 * piece + marked.charAt(i) - '0';
      }
      String value = pieces.get(piece);
      String quoted =
          !isJson
                  || (!inString
                      && (areJson.get(piece)
                          || value.matches("|true|false")
                          || PlainScalars.isDecimal(value)))
              ? null
              : Documents.valueToJson(value);
      // After a backslash, the first character of a value could end the string.
      text.append(escaped && quoted != null ? "\\" : "")
          .append(
              quoted == null
                  ? value
                  : inString ? quoted.substring(1, quoted.length() - 1) : quoted);
      escaped = false;
    }
    return text.toString();
  }

  static boolean isOneValue(String text) {
    Effort.current().spend(text.length());
    Node node =
        new Problems().attempt(() -> Documents.parseOne(new SourceText("value.json", text)));
    // A comment, which our parser takes, could hide what follows it.
    return node != null && !text.replaceAll("\"(?:[^\"\\\\]++|\\\\.)*+\"", "").contains("/");
  }

  /** A list or a map as JSON, and anything else as Java prints it. */
  static String text(Object value) {
    return value instanceof Map || value instanceof List
        ? Documents.valueToJson(data(value))
        : value.toString();
  }

  private static Object data(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return Maps.transformValues(map, JsonPieces::data);
    }
    return value instanceof List<?> list
        ? list.stream().map(JsonPieces::data).toList()
        : value instanceof JsonText || value instanceof ZonedDateTime
            ? value.toString()
            : Optional.ofNullable(value);
  }

  /** JSON as maps and lists. */
  static @Nullable Object plain(Node node) {
    if (node instanceof Node.Mapping mapping) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      mapping.entries().forEach(entry -> map.put(entry.key().text(), plain(entry.value())));
      return map;
    }
    if (!(node instanceof Node.Scalar scalar)) {
      return Nodes.items(node).stream().map(JsonPieces::plain).toList();
    }
    BigDecimal number =
        scalar.kind() == Node.Kind.PLAIN ? PlainScalars.toNumber(scalar.text()) : null;
    return scalar.isNull()
        ? null
        : scalar.kind() == Node.Kind.QUOTED
            ? scalar.text()
            : number != null ? number : (Object) Boolean.valueOf(scalar.text());
  }
}
