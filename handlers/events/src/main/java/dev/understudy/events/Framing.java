package dev.understudy.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Turns an event's message into a record's value and back, by its topic's format. */
final class Framing {
  private Framing() {}

  static byte[] write(Topic topic, Payload value, Schema schema) {
    return switch (topic.format()) {
      case PROTOBUF -> value.bytes().toByteArray();
      case JSON -> new MessagePrinter(schema).forClients().toJson(value.message()).getBytes(UTF_8);
      case CONFLUENT -> prefix(topic.schemaId(), value.type()).concat(value.bytes()).toByteArray();
    };
  }

  /** Gives protobuf's encoding. Throws {@link IllegalArgumentException} with the cause. */
  static byte[] read(Topic topic, byte @Nullable [] value, Descriptor type, Schema schema) {
    if (value == null) {
      throw new IllegalArgumentException("it has no value");
    }
    try {
      byte[] bytes =
          switch (topic.format()) {
            case PROTOBUF -> value;
            case JSON ->
                MessageReader.ofClients(schema)
                    .read(
                        Documents.parseOne(SourceText.decode("value.json", value, new Problems())),
                        type)
                    .toByteArray();
            case CONFLUENT -> withoutPrefix(value);
          };
      Payload.encoded(bytes, type, schema).decode();
      return bytes;
    } catch (InvalidInputException e) {
      throw new IllegalArgumentException(
          "it is not the JSON of a " + type.getFullName() + ": " + e.problems().get(0).message(),
          e);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "it is not a " + type.getFullName() + ": " + e.getMessage(), e);
    }
  }

  /**
   * A zero, the schema's id, then where the type stands in its file; the first type is a lone zero.
   */
  private static ByteString prefix(int schemaId, Descriptor type) {
    Deque<Integer> indexes = new ArrayDeque<>();
    for (Descriptor each = type; each != null; each = each.getContainingType()) {
      indexes.addFirst(each.getIndex());
    }
    if (indexes.size() > 1 || indexes.getFirst() != 0) {
      indexes.addFirst(indexes.size());
    }
    ByteBuffer buffer = ByteBuffer.allocate(5 + 5 * indexes.size()).put((byte) 0).putInt(schemaId);
    CodedOutputStream out = CodedOutputStream.newInstance(buffer);
    try {
      for (int index : indexes) {
        out.writeSInt32NoTag(index);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return ByteString.copyFrom(buffer.flip());
  }

  /**
   * Another version of the schema has another id, and may have moved the type, so neither is
   * checked.
   */
  private static byte[] withoutPrefix(byte[] value) throws IOException {
    if (value.length < 6 || value[0] != 0) {
      throw new IllegalArgumentException("it does not begin as Confluent's framing does");
    }
    CodedInputStream in = CodedInputStream.newInstance(value);
    in.skipRawBytes(5);
    for (int count = in.readSInt32(); count > 0; count--) {
      in.readSInt32();
    }
    return Arrays.copyOfRange(value, in.getTotalBytesRead(), value.length);
  }
}
