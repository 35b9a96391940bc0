package dev.understudy.stubs.internal.match;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Documents;
import dev.understudy.input.Words;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes values for the explanation of a miss. */
final class Wording {
  private static final int MAX_LENGTH = 200;
  private static final int MAX_ITEMS = 20;
  private static final int SECRET_SHOWN = 16;

  private final Schema schema;

  Wording(Schema schema) {
    this.schema = schema;
  }

  String value(@Nullable Object value) {
    if (value == null) {
      return "nothing";
    } else if (value instanceof String text) {
      return Documents.valueToJson(shorten(text));
    } else if (value instanceof ByteString bytes) {
      ByteString start = bytes.substring(0, Math.min(bytes.size(), MAX_LENGTH));
      return value(Base64.getEncoder().encodeToString(start.toByteArray()));
    } else if (value instanceof ComparedValues.Time time) {
      return value(time.toMessage());
    } else if (value instanceof Message message) {
      return new MessagePrinter(schema).withProtoNames().toJson(message);
    } else if (value instanceof List<?> list) {
      return list(list, this::value, "[", "]");
    } else if (value instanceof Map<?, ?> map) {
      return list(
          map.entrySet(),
          entry -> value(entry.getKey()) + ": " + value(entry.getValue()),
          "{",
          "}");
    }
    return value == ComparedValues.JsonNull.NULL ? "null" : value.toString();
  }

  /** A miss is logged, so of a credential it shows only enough to tell one from another. */
  String metadata(String name, @Nullable Object values) {
    if (!(values instanceof List<?> list)) {
      return value(values);
    }
    List<?> shown =
        MetadataValues.isCredential(name)
            ? list.stream()
                .map(
                    value ->
                        value instanceof String text
                            ? Words.shorten(text, Math.min(SECRET_SHOWN, text.length() / 2))
                            : "...")
                .toList()
            : list;
    return value(shown.size() == 1 ? shown.get(0) : shown);
  }

  String matchers(List<Matcher> matchers) {
    return list(matchers, matcher -> matcher.describe(this), "[", "]");
  }

  static String shorten(String text) {
    return Words.shorten(text, MAX_LENGTH);
  }

  private static <T> String list(
      Collection<T> items, Function<T, String> words, String open, String close) {
    String end = items.size() > MAX_ITEMS ? ", ..." + close : close;
    return items.stream().limit(MAX_ITEMS).map(words).collect(joining(", ", open, end));
  }
}
