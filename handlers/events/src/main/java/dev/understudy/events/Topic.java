package dev.understudy.events;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A topic, as it is declared.
 *
 * @param schemaId the registry's id of its schema, for Confluent's framing
 */
record Topic(String name, Node type, Format format, int schemaId, boolean isConsumed) {
  /** How its values are written on a broker. */
  enum Format {
    PROTOBUF,
    JSON,
    CONFLUENT
  }

  private static final List<String> FORMATS = List.of("protobuf", "json", "confluent");

  /** Adds those of one mapping to the ones known. */
  static void read(Node topics, Map<String, Topic> known, Problems problems) {
    for (Node.Entry entry : Nodes.asMapping(topics, "topics").entries()) {
      Topic topic = problems.attempt(() -> read(entry, problems));
      Topic earlier = topic == null ? null : known.putIfAbsent(topic.name, topic);
      if (earlier != null) {
        problems.add(
            entry.key().position(),
            "this topic is also declared at " + earlier.type.position() + "; keep one");
      }
    }
  }

  private static Topic read(Node.Entry entry, Problems problems) {
    String name = entry.key().text();
    if (!name.matches("(?!\\.\\.?$)[\\w.-]{1,249}")) {
      throw new InvalidInputException(
          entry.key().position(),
          "a topic's name is up to 249 letters, digits, dots, dashes and underscores");
    }
    if (!(entry.value() instanceof Node.Mapping keys)) {
      return new Topic(name, entry.value(), Format.PROTOBUF, 0, false);
    }
    Nodes.checkKeys(keys, "a topic", List.of("type", "format", "schemaId", "consume"), problems);
    Node type = keys.get("type");
    if (type == null) {
      throw new InvalidInputException(
          keys.position(), "a topic needs a \"type\", which is a message's name");
    }
    Format format = format(keys.get("format"));
    Node id = keys.get("schemaId");
    if ((format == Format.CONFLUENT) != (id != null)) {
      throw new InvalidInputException(
          keys.position(),
          "\"format: confluent\" and \"schemaId\" go together; give both or neither");
    }
    Node consume = keys.get("consume");
    return new Topic(
        name,
        type,
        format,
        id == null ? 0 : (int) Nodes.asLong(id, "schemaId", 0, Integer.MAX_VALUE),
        consume != null && Nodes.asBoolean(consume, "consume"));
  }

  private static Format format(@Nullable Node node) {
    if (node == null) {
      return Format.PROTOBUF;
    }
    String name = Nodes.asText(node, "format");
    if (!FORMATS.contains(name)) {
      throw new InvalidInputException(
          node.position(),
          "no format \"" + name + "\"" + Suggestions.didYouMeanOrList(name, FORMATS));
    }
    return Format.values()[FORMATS.indexOf(name)];
  }

  Descriptor typeIn(Schema schema) {
    String text = Nodes.asText(type, "a topic's type");
    return Nodes.at(type, () -> schema.message(text));
  }
}
