package dev.understudy.fakes.internal.generate;

import com.google.protobuf.DynamicMessage;

/** The part of a message that a stub supplies. */
public record Given(DynamicMessage message, WrittenFields written) {
  boolean has(Slot slot) {
    return written.has(message, slot.field);
  }
}
