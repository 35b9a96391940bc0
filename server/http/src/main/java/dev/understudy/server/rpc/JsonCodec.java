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
import dev.understudy.input.InvalidInputException;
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
  /** A node of the tree, and what it becomes in the message. */
  private static final int BYTES_PER_VALUE = 256;

  private final Schema schema;
  private final MessageReader reader;
  private final MessagePrinter printer;

  JsonCodec(Schema schema) {
    this.schema = schema;
    this.reader = MessageReader.ofClients(schema);
    this.printer = new MessagePrinter(schema).forClients();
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

  /**
   * Roughly the memory that decoding a body takes, going by its length and, if it begins as JSON
   * does, by its number of keys and values.
   */
  static long memoryToRead(byte[] body) {
    int start = 0;
    while (start < body.length && Character.isWhitespace(body[start])) {
      start++;
    }
    if (start == body.length || (body[start] != '{' && body[start] != '[')) {
      return 2L * body.length;
    }
    long values = 0;
    boolean quoted = false;
    int i = start;
    while (i < body.length) {
      byte next = body[i];
      quoted ^= next == '"';
      values += !quoted && (next == ',' || next == ':' || next == '[') ? 1 : 0;
      i += next == '\\' ? 2 : 1;
    }
    return 4L * body.length + BYTES_PER_VALUE * values;
  }

  /** Maps, lists, text and nodes as JSON. */
  static byte[] write(Object value) {
    return Documents.valueToJson(value).getBytes(UTF_8);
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
