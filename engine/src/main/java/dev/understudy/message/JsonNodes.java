package dev.understudy.message;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.understudy.document.Durations;
import dev.understudy.document.Nodes;
import java.math.BigInteger;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jackson trees from {@link UntypedValues}. */
final class JsonNodes {
  private static final JsonNodeFactory FACTORY = JsonNodeFactory.instance;

  private JsonNodes() {}

  /** Whether a class is the one of Jackson 2 or 3 with this simple name. */
  static boolean is(Class<?> type, String simpleName) {
    return Nodes.isJsonTreeClass(type) && type.getSimpleName().equals(simpleName);
  }

  /** A tree of the Jackson that {@code type} belongs to. */
  static Object of(Class<?> type, @Nullable Object value) {
    return JsonNode.class.isAssignableFrom(type) ? of(value) : Jackson3Nodes.of(value);
  }

  private static JsonNode of(@Nullable Object value) {
    if (value == null) {
      return FACTORY.nullNode();
    }
    if (value instanceof Map<?, ?> map) {
      Map<String, JsonNode> children =
          map instanceof FieldMap<?> fields ? fields.emptyCopy() : new LinkedHashMap<>();
      map.forEach((key, child) -> children.put(String.valueOf(key), of(child)));
      return new ObjectNode(FACTORY, children);
    }
    if (value instanceof List<?> list) {
      ArrayNode array = FACTORY.arrayNode(list.size());
      list.forEach(item -> array.add(of(item)));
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
    return FACTORY.textNode(value instanceof Duration d ? Durations.format(d) : value.toString());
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
