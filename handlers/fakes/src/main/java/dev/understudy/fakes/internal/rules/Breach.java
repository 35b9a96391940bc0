package dev.understudy.fakes.internal.rules;

import com.google.protobuf.Message;

/**
 * One rule that a message breaks.
 *
 * @param field the number of the message's own field that is at fault, or 0 for the whole message
 * @param path the way to the value, such as {@code lines[0].sku}, or empty
 * @param violation the same as a {@code buf.validate.Violation}
 */
public record Breach(int field, String path, String rule, String message, Message violation) {
  @Override
  public String toString() {
    return (path.isEmpty() ? "" : path + ": ") + message;
  }
}
