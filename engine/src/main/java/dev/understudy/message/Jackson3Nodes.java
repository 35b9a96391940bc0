package dev.understudy.message;

import dev.understudy.document.Durations;
import java.math.BigInteger;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * {@link JsonNodes} for Jackson 3, which may be absent: loaded only when its nodes are asked for.
 */
final class Jackson3Nodes {
  private static final JsonNodeFactory FACTORY = JsonNodeFactory.instance;

  private Jackson3Nodes() {}

  /** As an Object, so that verifying a caller loads nothing of Jackson 3. */
  static Object of(@Nullable Object value) {
    return node(value);
  }

  private static JsonNode node(@Nullable Object value) {
    if (value == null) {
      return FACTORY.nullNode();
    }
    if (value instanceof Map<?, ?> map) {
      Map<String, JsonNode> children =
          map instanceof FieldMap<?> fields ? fields.emptyCopy() : new LinkedHashMap<>();
      map.forEach((key, child) -> children.put(String.valueOf(key), node(child)));
      return new ObjectNode(FACTORY, children);
    }
    if (value instanceof List<?> list) {
      ArrayNode array = FACTORY.arrayNode(list.size());
      list.forEach(item -> array.add(node(item)));
      return array;
    }
    if (value instanceof Number number) {
      return number(number);
    }
    if (value instanceof Boolean flag) {
      return FACTORY.booleanNode(flag);
    }
    if (value instanceof byte[] bytes) {
      return FACTORY.binaryNode(bytes);
    }
    return FACTORY.stringNode(value instanceof Duration d ? Durations.format(d) : value.toString());
  }

  private static JsonNode number(Number number) {
    if (number instanceof BigInteger big) {
      return FACTORY.numberNode(big);
    }
    if (number instanceof Long) {
      return FACTORY.numberNode(number.longValue());
    }
    if (number instanceof Integer) {
      return FACTORY.numberNode(number.intValue());
    }
    // By its text, so that the float 0.1 is 0.1 to asDouble() too.
    return FACTORY.numberNode(Double.parseDouble(number.toString()));
  }
}
