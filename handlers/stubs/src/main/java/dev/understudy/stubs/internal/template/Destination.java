package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.message.MessageReader;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a value is to go, which decides what it may be. */
sealed interface Destination {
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
