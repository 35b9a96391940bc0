package dev.understudy.server.admin;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.message.MessagePrinter;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A message to fill in: every field at its default, with one item in each list. */
final class BlankMessage {
  private static final int MAX_DEPTH = 4;

  /** These have no JSON form while empty. */
  private static final Set<String> LEFT_OUT =
      Set.of("google.protobuf.Any", "google.protobuf.Value");

  private final Set<Descriptor> around = new HashSet<>();
  private int messagesLeft = 100;

  private BlankMessage() {}

  static Node of(Descriptor type, MessagePrinter printer) {
    return printer.withDefaults().toNode(new BlankMessage().message(type));
  }

  private DynamicMessage message(Descriptor type) {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
    if (type.getFullName().matches("google\\.protobuf\\.(FieldMask|Struct|ListValue)")) {
      return message.buildPartial();
    }
    boolean outermost = around.add(type);
    for (FieldDescriptor field : type.getFields()) {
      OneofDescriptor oneof = field.getRealContainingOneof();
      if (field.isMapField() || (oneof != null && message.hasOneof(oneof))) {
        continue;
      }
      Object value = value(field);
      if (value != null && field.isRepeated()) {
        message.addRepeatedField(field, value);
      } else if (value != null) {
        message.setField(field, value);
      }
    }
    if (outermost) {
      around.remove(type);
    }
    return message.buildPartial();
  }

  private @Nullable Object value(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> fits(field) ? message(field.getMessageType()) : null;
      case ENUM -> field.getEnumType().getValues().get(0);
      case STRING -> "";
      case BYTE_STRING -> ByteString.EMPTY;
      case BOOLEAN -> false;
      case INT -> 0;
      case LONG -> 0L;
      case FLOAT -> 0f;
      case DOUBLE -> 0d;
    };
  }

  private boolean fits(FieldDescriptor field) {
    Descriptor type = field.getMessageType();
    return !around.contains(type)
        && !LEFT_OUT.contains(type.getFullName())
        && (field.isRequired() || around.size() < MAX_DEPTH)
        && messagesLeft-- > 0;
  }
}
