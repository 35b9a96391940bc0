package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Protobuf's JSON, for one schema. */
final class JsonCodec implements Codec {
  private static final Position NOWHERE = Position.of("");

  private final Schema schema;
  private final MessageReader reader;
  private final MessagePrinter printer;

  JsonCodec(Schema schema) {
    this.schema = schema;
    this.reader = new MessageReader(schema);
    this.printer = new MessagePrinter(schema);
  }

  MessageReader reader() {
    return reader;
  }

  MessagePrinter printer() {
    return printer;
  }

  @Override
  public byte[] decode(byte[] request, Descriptor type) throws StatusException {
    try {
      Node body = parse(request);
      return (body == null ? DynamicMessage.getDefaultInstance(type) : reader.read(body, type))
          .toByteArray();
    } catch (InvalidInputException e) {
      throw Refusals.malformed(e);
    }
  }

  @Override
  public byte[] encode(Payload reply) {
    return encode(reply, printer::toNode);
  }

  /** What cannot be decoded, as from the {@code corrupt} fault, becomes JSON that cannot be. */
  static byte[] encode(Payload reply, Function<DynamicMessage, Node> print) {
    try {
      return Documents.toJson(print.apply(reply.message())).getBytes(UTF_8);
    } catch (StatusRuntimeException undecodable) {
      return "{\"corrupt".getBytes(UTF_8);
    }
  }

  /** A body as a tree, or null if it is empty. */
  static @Nullable Node parse(byte[] body) throws StatusException {
    if (!Utf8.isWellFormed(body)) {
      throw Refusals.malformed("the body is not UTF-8, which JSON needs");
    }
    String text = new String(body, UTF_8);
    return text.isBlank() ? null : Documents.parseOne(new SourceText("request.json", text));
  }

  /** Maps, lists, text and nodes as JSON. */
  static byte[] write(Object value) {
    return Documents.toJson(Nodes.from(value, NOWHERE)).getBytes(UTF_8);
  }

  /** What an Any holds, or null if its type is not loaded or its bytes are wrong. */
  @Nullable Node unpack(String typeName, ByteString value) {
    Descriptor type = schema.findMessage(typeName);
    try {
      return type == null
          ? null
          : printer.toNode(DynamicMessage.parseFrom(type, value, schema.extensions()));
    } catch (InvalidProtocolBufferException e) {
      return null;
    }
  }
}
