package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which fields of a message a stub wrote, at every depth. The message itself cannot tell a field
 * that was left out from one that was written as zero.
 *
 * @param fields for each field written, how its message or each of its items was; null where only a
 *     finished message was given, whose unset fields count as left out
 */
public record WrittenFields(@Nullable Map<FieldDescriptor, List<WrittenFields>> fields) {
  private static final WrittenFields AS_MESSAGE = new WrittenFields(null);

  /** Marks a value that is to stay exactly as it is. */
  private static final List<WrittenFields> WHOLE = List.of();

  /** Reads a stub's reply; null if it leaves nothing to fill, being an expression or a scalar. */
  public static @Nullable WrittenFields read(Node node, Descriptor type, MessageReader reader) {
    if (node instanceof Node.Mapping mapping && mapping.entries().isEmpty()) {
      return new WrittenFields(Map.of());
    }
    if (WellKnownTypes.hasJsonForm(type)) {
      return null;
    }
    if (!(node instanceof Node.Mapping mapping) || mapping.get("@wire") != null) {
      return node instanceof Node.Value ? AS_MESSAGE : null;
    }
    Map<FieldDescriptor, List<WrittenFields>> fields = new HashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      FieldDescriptor field = reader.field(type, entry.key());
      fields.put(field, inside(entry.value(), field, reader));
    }
    return new WrittenFields(fields);
  }

  boolean has(Message given, FieldDescriptor field) {
    return fields == null ? Kinds.isSet(given, field) : fields.containsKey(field);
  }

  /** How one message in a field was written; null if it is to stay as it is. */
  @Nullable WrittenFields item(FieldDescriptor field, int index) {
    if (fields == null) {
      return AS_MESSAGE;
    }
    List<WrittenFields> items = fields.getOrDefault(field, WHOLE);
    return index < items.size() ? items.get(index) : null;
  }

  private static List<WrittenFields> inside(
      Node value, FieldDescriptor field, MessageReader reader) {
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE || field.isMapField()) {
      return WHOLE;
    }
    List<WrittenFields> items = new ArrayList<>();
    for (Node item : field.isRepeated() ? Nodes.asList(value) : List.of(value)) {
      WrittenFields written = read(item, field.getMessageType(), reader);
      if (written == null) {
        return WHOLE;
      }
      items.add(written);
    }
    return items;
  }
}
