package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Descriptors.OneofDescriptor;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Says where the parts of a list or mapping go, when templates inside it keep it from being read
 * whole at load. A null target is one that can be known only during a call.
 */
final class Layout {
  private Layout() {}

  static @Nullable Destination ofItems(
      Node.Sequence list, @Nullable Destination target, MessageReader reader) {
    if (target == null) {
      return null;
    }
    if (target.item() != null) {
      return target.item();
    }
    // Throws the reader's own error if no list belongs here.
    target.check(new Node.Sequence(list.position(), List.of()), reader);
    return null;
  }

  static Function<Node.Scalar, @Nullable Destination> ofEntries(
      Node.Mapping mapping, @Nullable Destination target, MessageReader reader, Problems problems) {
    if (target == null) {
      return key -> null;
    }
    FieldDescriptor map = target.pairs();
    if (map != null) {
      return key -> {
        if (!Placeholders.anyIn(key) && !key.isNull()) {
          problems.attempt(
              () -> reader.readElement(key, map.getMessageType().findFieldByNumber(1)));
        }
        return new Destination.Element(map.getMessageType().findFieldByNumber(2));
      };
    }
    Descriptor type = target.messageType();
    if (type == null || target.isFreeForm()) {
      target.check(new Node.Mapping(mapping.position(), List.of()), reader);
      return key -> null;
    }
    if (!type.getFullName().equals("google.protobuf.Any")) {
      return ofFields(mapping, type, reader, problems);
    }
    Node url = mapping.get("@type");
    if (url == null) {
      throw new InvalidInputException(
          mapping.position(), "an Any needs \"@type\", to say which fields it has");
    }
    if (Placeholders.anyIn(url)) {
      return key -> null;
    }
    Descriptor packed = reader.anyType(url);
    if (WellKnownTypes.hasJsonForm(packed)) {
      return key -> key.text().equals("value") ? new Destination.Whole(packed) : null;
    }
    List<Node.Entry> fields =
        mapping.entries().stream().filter(entry -> !entry.key().text().equals("@type")).toList();
    return ofFields(new Node.Mapping(mapping.position(), fields), packed, reader, problems);
  }

  /** Whether a string made of text and expressions could be a value here. */
  static boolean takesText(Destination target) {
    Descriptor type = target.messageType();
    if (type != null) {
      return WellKnownTypes.hasJsonForm(type)
          && !Set.of("Any", "Struct", "ListValue").contains(type.getName());
    }
    FieldDescriptor field = target.single();
    return field != null && field.getJavaType() != JavaType.BOOLEAN;
  }

  private static Function<Node.Scalar, @Nullable Destination> ofFields(
      Node.Mapping mapping, Descriptor type, MessageReader reader, Problems problems) {
    Map<Node.Scalar, Destination> targets = new HashMap<>();
    Map<Object, Node.Scalar> taken = new HashMap<>();
    for (Node.Entry entry : mapping.entries()) {
      FieldDescriptor field = problems.attempt(() -> reader.field(type, entry.key()));
      if (field == null) {
        continue;
      }
      targets.put(entry.key(), new Destination.Field(field));
      OneofDescriptor oneof = field.getRealContainingOneof();
      Node.Scalar rival =
          entry.value().isNull() ? null : taken.put(oneof != null ? oneof : field, entry.key());
      if (rival != null) {
        problems.add(
            entry.key().position(),
            String.format(
                "\"%s\" and \"%s\" set the same %s; keep one",
                rival.text(),
                entry.key().text(),
                oneof != null ? "oneof " + oneof.getName() : "field"));
      }
    }
    for (FieldDescriptor field : type.getFields()) {
      if (field.isRequired() && !taken.containsKey(field)) {
        problems.add(
            mapping.position(),
            type.getName() + " requires the field \"" + field.getName() + "\"; add it");
      }
    }
    return targets::get;
  }
}
