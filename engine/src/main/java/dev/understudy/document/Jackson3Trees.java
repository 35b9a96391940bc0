package dev.understudy.document;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.POJONode;

/** The part of {@link JsonTrees} that is loaded only once a node of Jackson 3 has been seen. */
final class Jackson3Trees {
  private Jackson3Trees() {}

  static @Nullable Object unwrap(Object node) {
    JsonNode json = (JsonNode) node;
    return switch (json.getNodeType()) {
      case OBJECT -> {
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        json.forEachEntry(fields::put);
        yield fields;
      }
      case ARRAY -> json.values();
      case BINARY -> json.binaryValue();
      case POJO -> ((POJONode) json).getPojo();
      case BOOLEAN -> json.booleanValue();
      case NUMBER -> json.numberValue();
      case STRING -> json.stringValue();
      case NULL, MISSING -> null;
    };
  }
}
