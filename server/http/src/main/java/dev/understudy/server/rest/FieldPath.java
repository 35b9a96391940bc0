package dev.understudy.server.rest;

import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The way to a field inside a message, such as {@code book.author.name}.
 *
 * @param fields empty for the message itself
 */
public record FieldPath(Descriptor root, List<FieldDescriptor> fields) {
  private static final int MAX_DEPTH = 100;

  static FieldPath whole(Descriptor root) {
    return new FieldPath(root, List.of());
  }

  /** Throws {@link InvalidInputException} at the position if the text names no field. */
  static FieldPath parse(Descriptor root, String text, Position where, MessageReader reader) {
    List<FieldDescriptor> fields = new ArrayList<>();
    Descriptor type = root;
    for (String name : Splitter.on('.').split(text)) {
      if (fields.size() == MAX_DEPTH) {
        throw new InvalidInputException(where, "this is nested over " + MAX_DEPTH + " levels deep");
      }
      if (!fields.isEmpty()) {
        FieldDescriptor parent = fields.get(fields.size() - 1);
        if (parent.isRepeated() || parent.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
          String advice = parent.isMapField() ? "; write " + parent.getName() + "[key]" : "";
          throw new InvalidInputException(
              where, "\"" + parent.getName() + "\" is not a single message" + advice);
        }
        type = parent.getMessageType();
      }
      fields.add(reader.field(type, new Node.Scalar(where, name, Node.Kind.QUOTED)));
    }
    return new FieldPath(root, List.copyOf(fields));
  }

  /** The value at the end of the path, or its default. */
  public Object get(Message message) {
    Object value = message;
    for (FieldDescriptor field : fields) {
      value = ((Message) value).getField(field);
    }
    return value;
  }

  /** The value at the end of the path, as JSON. */
  public Node print(Message message, MessagePrinter printer) {
    if (fields.isEmpty()) {
      return printer.toNode(message);
    }
    FieldDescriptor field = last();
    Object value = get(message);
    if (!(value instanceof List<?> items)) {
      return printer.elementToNode(field, value);
    }
    Position nowhere = Position.of("");
    if (!field.isMapField()) {
      return new Node.Sequence(
          nowhere, items.stream().map(item -> printer.elementToNode(field, item)).toList());
    }
    Map<String, Node> entries = new LinkedHashMap<>();
    for (Object item : items) {
      List<Node> keyAndValue =
          field.getMessageType().getFields().stream()
              .map(part -> printer.elementToNode(part, ((Message) item).getField(part)))
              .toList();
      entries.put(((Node.Scalar) keyAndValue.get(0)).text(), keyAndValue.get(1));
    }
    return Nodes.from(entries, nowhere);
  }

  /** Sets the value at the end of the path, or adds to it if it is a list or a map. */
  void set(Message.Builder message, Node value, MessageReader reader) {
    if (fields.isEmpty()) {
      message.mergeFrom(reader.readPartial(value, root));
      return;
    }
    Message.Builder parent = message;
    for (FieldDescriptor field : fields.subList(0, fields.size() - 1)) {
      parent = parent.getFieldBuilder(field);
    }
    reader.readField(value, last(), parent);
  }

  FieldDescriptor last() {
    return fields.get(fields.size() - 1);
  }

  /** Whether the path ends in a single {@code google.api.HttpBody}. */
  boolean isHttpBody() {
    if (!fields.isEmpty()
        && (last().isRepeated() || last().getJavaType() != FieldDescriptor.JavaType.MESSAGE)) {
      return false;
    }
    Descriptor type = fields.isEmpty() ? root : last().getMessageType();
    return type.getFullName().equals("google.api.HttpBody");
  }
}
