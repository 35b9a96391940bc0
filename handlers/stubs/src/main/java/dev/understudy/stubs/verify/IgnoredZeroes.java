package dev.understudy.stubs.verify;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.document.Node;
import dev.understudy.journal.RecordedCall;
import dev.understudy.message.MessageReader;
import org.jspecify.annotations.Nullable;

/**
 * A {@code when} that was built in Java lists only the fields that are set, and a field at zero
 * looks unset. This finds where that lets a request match which differs from the message.
 */
record IgnoredZeroes(DynamicMessage pattern) {
  /** Null unless the claim's {@code when} is such a message. */
  static @Nullable IgnoredZeroes of(Node.Mapping claim, Descriptor type, MessageReader values) {
    return claim.get("when") instanceof Node.Value when && when.value() instanceof Message
        ? new IgnoredZeroes(values.readPartial(when, type))
        : null;
  }

  @Nullable String warning(RecordedCall call, DynamicMessage request) {
    String field = ignored(pattern, request);
    return field == null
        ? null
        : ("call #%d sets %s, and matches only because \"when\" ignores the fields that a generated"
                + " message leaves at zero; use whenExactly, or text that lists the fields")
            .formatted(call.id(), field);
  }

  private static @Nullable String ignored(Message expected, Message actual) {
    for (FieldDescriptor field : actual.getAllFields().keySet()) {
      boolean set =
          field.isRepeated() ? expected.getRepeatedFieldCount(field) > 0 : expected.hasField(field);
      if (!set && !field.hasPresence()) {
        return field.getName();
      }
      if (set && actual.getField(field) instanceof Message inner) {
        String below = ignored((Message) expected.getField(field), inner);
        if (below != null) {
          return field.getName() + "." + below;
        }
      }
    }
    return null;
  }
}
