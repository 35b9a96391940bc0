package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the settings say about one resource.
 *
 * @param key empty to infer it
 * @param methods those that are not left to inference
 * @param fields for fields of requests, the names that they are to go by
 */
public record Declaration(
    Position position,
    Descriptor type,
    List<FieldDescriptor> key,
    Map<MethodDescriptor, Choice> methods,
    Map<Node.Scalar, String> fields,
    List<Node> records,
    Map<String, MethodDescriptor> topics) {

  /** An action given to a method; null to leave the method alone. */
  public record Choice(Position position, @Nullable Action action) {}

  private static final List<String> KEYS = List.of("id", "methods", "fields", "records", "publish");
  private static final List<String> CHANGES = List.of("create", "update", "delete");
  private static final String NONE = "none";

  /** Reads the value of the {@code resources} setting, leaving out what it reports as wrong. */
  public static Map<Descriptor, Declaration> read(
      Node resources, Schema schema, Problems problems) {
    Map<Descriptor, Declaration> declarations = new LinkedHashMap<>();
    Map<MethodDescriptor, Position> claimed = new HashMap<>();
    for (Node.Entry entry : entries(resources, "resources", problems)) {
      Declaration declaration = problems.attempt(() -> read(entry, schema, claimed, problems));
      Declaration earlier =
          declaration == null ? null : declarations.putIfAbsent(declaration.type, declaration);
      if (earlier != null) {
        problems.add(
            entry.key().position(),
            earlier.type.getFullName() + " is also set at " + earlier.position + "; merge the two");
      }
    }
    return declarations;
  }

  private static Declaration read(
      Node.Entry entry, Schema schema, Map<MethodDescriptor, Position> claimed, Problems problems) {
    Descriptor type = Nodes.at(entry.key(), () -> schema.message(entry.key().text()));
    Node.Mapping settings =
        new Node.Mapping(entry.value().position(), entries(entry.value(), "a resource", problems));
    Nodes.checkKeys(settings, "a resource", KEYS, problems);
    Map<MethodDescriptor, Choice> methods = new LinkedHashMap<>();
    for (Node.Entry line : entries(settings.get("methods"), "methods", problems)) {
      Position position = line.key().position();
      MethodDescriptor method = problems.attempt(() -> method(line.key(), schema));
      Choice choice = problems.attempt(() -> new Choice(position, action(line.value())));
      Position earlier = method == null ? null : claimed.putIfAbsent(method, position);
      if (earlier != null) {
        problems.add(
            position, "this method is also given an action at " + earlier + "; remove one");
      } else if (method != null && choice != null) {
        methods.put(method, choice);
      }
    }
    Map<Node.Scalar, String> fields = new LinkedHashMap<>();
    for (Node.Entry line : entries(settings.get("fields"), "fields", problems)) {
      problems.attempt(
          () ->
              Optional.ofNullable(
                  fields.put(
                      // The table shows a path, and a name counts at any depth.
                      new Node.Scalar(
                          line.key().position(),
                          line.key().text().replaceFirst(".*\\.", ""),
                          line.key().kind()),
                      Nodes.asText(line.value(), "a field's name"))));
    }
    Node id = settings.get("id");
    Node records = settings.get("records");
    return new Declaration(
        entry.key().position(),
        type,
        id == null
            ? List.of()
            : Nodes.asList(id).stream().map(part -> key(part, type, schema)).distinct().toList(),
        methods,
        fields,
        records == null || records.isNull() ? List.of() : Nodes.asList(records),
        topics(settings.get("publish"), type, schema, problems));
  }

  /** The topic for each kind of change. One name alone serves all three. */
  private static Map<String, MethodDescriptor> topics(
      @Nullable Node publish, Descriptor type, Schema schema, Problems problems) {
    if (publish instanceof Node.Mapping keys) {
      Nodes.checkKeys(keys, "publish", CHANGES, problems);
    }
    Map<String, MethodDescriptor> topics = new HashMap<>();
    for (String change : CHANGES) {
      Node name = publish instanceof Node.Mapping keys ? keys.get(change) : publish;
      if (name != null) {
        String text = Nodes.asText(name, "a topic");
        MethodDescriptor topic = Nodes.at(name, () -> schema.method(Topics.PREFIX + text));
        if (!topic.getInputType().equals(type)) {
          throw new InvalidInputException(
              name.position(),
              text
                  + " carries "
                  + topic.getInputType().getFullName()
                  + ", but the event is the record, a "
                  + type.getFullName());
        }
        topics.put(change, topic);
      }
    }
    return topics;
  }

  private static List<Node.Entry> entries(@Nullable Node node, String what, Problems problems) {
    Node.Mapping mapping =
        node == null || node.isNull() ? null : problems.attempt(() -> Nodes.asMapping(node, what));
    return mapping == null ? List.of() : mapping.entries();
  }

  private static FieldDescriptor key(Node id, Descriptor type, Schema schema) {
    FieldDescriptor field =
        new MessageReader(schema)
            .field(type, new Node.Scalar(id.position(), Nodes.asText(id, "id"), Node.Kind.QUOTED));
    if (!Resource.canBeKey(field)) {
      throw new InvalidInputException(
          id.position(), field.getName() + " cannot be an id; name a string or integer field");
    }
    return field;
  }

  private static MethodDescriptor method(Node.Scalar name, Schema schema) {
    return Nodes.at(name, () -> schema.method(name.text()));
  }

  private static @Nullable Action action(Node node) {
    String word = Nodes.asText(node, "an action").toLowerCase(Locale.ROOT);
    List<String> words =
        Stream.concat(Stream.of(Action.values()).map(Action::toString), Stream.of(NONE)).toList();
    if (!words.contains(word)) {
      throw new InvalidInputException(
          node.position(),
          "no action \"" + word + "\"" + Suggestions.didYouMeanOrList(word, words));
    }
    return word.equals(NONE) ? null : Action.valueOf(word.toUpperCase(Locale.ROOT));
  }
}
