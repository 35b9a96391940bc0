package dev.understudy.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.POJONode;
import com.google.common.collect.Lists;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Recognises and reads the nodes of Jackson 2, and of Jackson 3, which may be absent. */
final class JsonTrees {
  private static final String JACKSON_3 = "tools.jackson.databind.JsonNode";

  private JsonTrees() {}

  static boolean isNodeClass(Class<?> type) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (each.getName().equals(JACKSON_3)) {
        checkShared(each);
        return true;
      }
    }
    return JsonNode.class.isAssignableFrom(type);
  }

  /** What a node holds: a map or a list of nodes, or a plain value. */
  static @Nullable Object unwrap(Object node) {
    if (!(node instanceof JsonNode json)) {
      return Jackson3Trees.unwrap(node);
    }
    if (json.isObject()) {
      Map<String, JsonNode> fields = new LinkedHashMap<>();
      json.fieldNames().forEachRemaining(name -> fields.put(name, json.get(name)));
      return fields;
    }
    if (json.isArray()) {
      return Lists.newArrayList(json);
    }
    if (json instanceof BinaryNode binary) {
      return binary.binaryValue();
    }
    if (json instanceof POJONode pojo) {
      return pojo.getPojo();
    }
    if (json.isBoolean()) {
      return json.booleanValue();
    }
    return json.isNumber() ? json.numberValue() : json.textValue();
  }

  /** A plugin may bring a Jackson 3 of its own, which our classes cannot link to. */
  private static void checkShared(Class<?> jsonNode) {
    try {
      if (Class.forName(JACKSON_3) == jsonNode) {
        return;
      }
    } catch (ClassNotFoundException e) {
      // The same advice applies.
    }
    throw new IllegalArgumentException(
        "this Jackson 3 is not on Understudy's own class path; put it there, or use Jackson 2's"
            + " JsonNode, a Map or a record");
  }
}
