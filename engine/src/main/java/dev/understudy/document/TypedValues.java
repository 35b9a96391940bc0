package dev.understudy.document;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;

/** Gives typed values a spelling, for writing a tree out without a schema at hand. */
final class TypedValues {
  private TypedValues() {}

  static Node spell(Node.Value node) {
    Object value = node.value();
    Position position = node.position();
    if (value instanceof Message message) {
      return message(message, position);
    }
    if (value instanceof EnumValueDescriptor constant) {
      boolean named = constant.getType().findValueByNumber(constant.getNumber()) != null;
      return Nodes.from(named ? constant.getName() : constant.getNumber(), position);
    }
    if (value instanceof Duration duration) {
      return Nodes.from(Durations.format(duration), position);
    }
    return Nodes.from(value instanceof ByteString b ? base64(b) : value.toString(), position);
  }

  private static Node message(Message message, Position position) {
    try {
      String json = JsonFormat.printer().print(message);
      return Documents.parseOne(new SourceText("message.json", json));
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      // It holds an Any, or a value that JSON has no form for.
      return Nodes.from(Map.of("@wire", base64(message.toByteString())), position);
    }
  }

  private static String base64(ByteString bytes) {
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }
}
