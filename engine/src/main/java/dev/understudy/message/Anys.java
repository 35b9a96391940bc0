package dev.understudy.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.MessageOrBuilder;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Messages inside an Any, and other messages held as bytes. */
final class Anys {
  private Anys() {}

  static Descriptor type(Node typeUrl, Schema schema) {
    String name = typeName(Nodes.asText(typeUrl, "\"@type\""));
    Descriptor type = schema.findMessage(name);
    if (type == null) {
      String shown = Nodes.describe(Nodes.from(name, typeUrl.position()));
      throw new InvalidInputException(
          typeUrl.position(), "no message type " + shown + " is loaded" + advice(name, schema));
    }
    return type;
  }

  /** A type URL as given, or the usual URL for a bare name. */
  static String url(String given) {
    return given.contains("/") ? given : "type.googleapis.com/" + given;
  }

  static DynamicMessage pack(Descriptor any, String url, ByteString content) {
    return DynamicMessage.newBuilder(any)
        .setField(any.findFieldByNumber(1), url)
        .setField(any.findFieldByNumber(2), content)
        .buildPartial();
  }

  /** What an Any holds, or null if its URL names no loaded type or its bytes do not decode. */
  static @Nullable DynamicMessage unpack(MessageOrBuilder any, Schema schema) {
    String url = (String) WellKnownTypes.get(any, 1);
    Descriptor type = url.contains("/") ? schema.findMessage(typeName(url)) : null;
    return type == null ? null : decode((ByteString) WellKnownTypes.get(any, 2), type, schema);
  }

  /** The message in these bytes, even without its required fields; null if they do not decode. */
  static @Nullable DynamicMessage decode(ByteString bytes, Descriptor type, Schema schema) {
    CodedInputStream in = bytes.newCodedInput();
    // Without this, each Any inside an Any would copy all the bytes again.
    in.enableAliasing(true);
    try {
      DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
      builder.mergeFrom(in, schema.extensions());
      in.checkLastTagWas(0);
      return builder.buildPartial();
    } catch (IOException e) {
      return null;
    }
  }

  private static String typeName(String url) {
    return url.substring(url.lastIndexOf('/') + 1);
  }

  private static String advice(String name, Schema schema) {
    String suggestion = Suggestions.didYouMean(name, schema.messageNames());
    if (!suggestion.isEmpty()) {
      return suggestion;
    }
    String lastPart = "." + name.substring(name.lastIndexOf('.') + 1);
    for (String candidate : schema.messageNames()) {
      if (candidate.endsWith(lastPart)) {
        return "; did you mean \"" + candidate + "\"?";
      }
    }
    return "; load the .proto file that declares it";
  }
}
