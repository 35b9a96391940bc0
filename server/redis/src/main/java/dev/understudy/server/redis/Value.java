package dev.understudy.server.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A reply from Redis: nothing, a number, bytes, or a list of those. */
record Value(@Nullable Object raw) {
  /** Makes text safe inside a key or a name that is split at spaces and colons. */
  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  boolean isNull() {
    return raw == null;
  }

  long number() {
    return (Long) requireNonNull(raw);
  }

  ByteString bytes() {
    return UnsafeByteOperations.unsafeWrap((byte[]) requireNonNull(raw));
  }

  String text() {
    return bytes().toStringUtf8();
  }

  List<Value> items() {
    return ((List<?>) requireNonNull(raw)).stream().map(Value::new).toList();
  }

  Value at(int index) {
    return new Value(((List<?>) requireNonNull(raw)).get(index));
  }

  /** From a list of names and values in turn. */
  Map<String, String> pairs() {
    List<Value> items = items();
    Map<String, String> pairs = new HashMap<>();
    for (int i = 0; i < items.size(); i += 2) {
      pairs.put(items.get(i).text(), items.get(i + 1).text());
    }
    return pairs;
  }
}
