package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a value is to go, which decides what it may be. */
sealed interface Destination {
  /** No value at all. Unlike null, it also leaves a {@code google.protobuf.Value} unset. */
  Node UNSET = new Node.Scalar(Position.of("unset"), "null", Node.Kind.NULL);

  /** A whole field: for a repeated one, the list or the map. */
  record Field(FieldDescriptor field) implements Destination {}

  /** One value of a field: for a repeated one, an element. */
  record Element(FieldDescriptor field) implements Destination {}

  /** A message by itself. */
  record Whole(Descriptor type) implements Destination {}

  /** The message type that goes here, if a single message does. */
  default @Nullable Descriptor messageType() {
    if (this instanceof Whole whole) {
      return whole.type();
    }
    FieldDescriptor field = single();
    return field != null && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
        ? field.getMessageType()
        : null;
  }

  /** The field of which one value goes here, if that is so. */
  default @Nullable FieldDescriptor single() {
    if (this instanceof Element element) {
      return element.field();
    }
    return this instanceof Field whole && !whole.field().isRepeated() ? whole.field() : null;
  }

  /** The list or map field that goes here whole, if that is so. */
  default @Nullable FieldDescriptor repeated() {
    return this instanceof Field whole && whole.field().isRepeated() ? whole.field() : null;
  }

  /** Whether any JSON goes here, or at least any object or array. */
  default boolean isFreeForm() {
    Descriptor type = messageType();
    return type != null
        && Set.of("google.protobuf.Value", "google.protobuf.Struct", "google.protobuf.ListValue")
            .contains(type.getFullName());
  }

  /** Whether a string goes here, bare or in a wrapper. */
  default boolean isText() {
    Descriptor type = messageType();
    FieldDescriptor field = single();
    return type != null
        ? type.getFullName().equals("google.protobuf.StringValue")
        : field != null && field.getJavaType() == FieldDescriptor.JavaType.STRING;
  }

  /** Where each item of a list goes, if a list can go here. */
  default @Nullable Destination item() {
    FieldDescriptor list = collection("list_value");
    return list == null || list.isMapField() ? null : new Element(list);
  }

  /** The map field that takes the entries of a mapping, if they are not a message's fields. */
  default @Nullable FieldDescriptor pairs() {
    FieldDescriptor map = collection("struct_value");
    return map != null && map.isMapField() ? map : null;
  }

  /**
   * A mapping for {@link #pairs} whose keys came from a call, so that none may be read as
   * {@code @wire}.
   */
  default Node asData(Node.Mapping mapping, MessageReader reader) {
    Descriptor type = messageType();
    FieldDescriptor pairs = pairs();
    if (type == null || pairs == null) {
      return mapping;
    }
    DynamicMessage.Builder struct = DynamicMessage.newBuilder(pairs.getContainingType());
    reader.readField(mapping, pairs, struct);
    return new Node.Value(
        mapping.position(),
        type.equals(pairs.getContainingType())
            ? struct.build()
            : DynamicMessage.newBuilder(type)
                .setField(type.findFieldByName("struct_value"), struct.build())
                .build());
  }

  /** What goes here for a field that was not set: nothing, unless that would read differently. */
  default Node forUnset(Node fallback, MessageReader reader) {
    FieldDescriptor field = this instanceof Field ? single() : null;
    return field != null
            && field.hasPresence()
            && !field.isRequired()
            && (messageType() != null
                || fallback.isNull()
                || reader.readElement(fallback, field).equals(field.getDefaultValue()))
        ? UNSET
        : fallback;
  }

  @SuppressWarnings("ReferenceEquality") // There is only the one.
  static boolean isUnset(Node node) {
    return node == UNSET;
  }

  /** The entries as a mapping, once those that are {@link #UNSET} are taken out of the list. */
  static Node.Mapping withoutUnset(Position position, List<Node.Entry> entries) {
    entries.removeIf(entry -> isUnset(entry.value()));
    return new Node.Mapping(position, entries);
  }

  private @Nullable FieldDescriptor collection(String kindOfValue) {
    Descriptor type = messageType();
    if (type == null || !isFreeForm()) {
      return repeated();
    }
    FieldDescriptor kind = type.findFieldByName(kindOfValue);
    return (kind == null ? type : kind.getMessageType()).findFieldByNumber(1);
  }

  /** Throws if a value without templates does not fit. */
  default void check(Node node, MessageReader reader) {
    if (this instanceof Whole whole) {
      reader.readPartial(node, whole.type());
    } else if (this instanceof Element element) {
      reader.readElement(node, element.field());
    } else {
      FieldDescriptor field = ((Field) this).field();
      reader.readField(node, field, DynamicMessage.newBuilder(field.getContainingType()));
    }
  }
}
