package dev.understudy.server.soak;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.StringValue;
import com.google.protobuf.UnknownFieldSet;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;

/** The wire form of {@code soak.Note}. Joining two messages gives one with the fields of both. */
final class Notes {
  private Notes() {}

  static ByteString text(String text) {
    return field(1, ByteString.copyFromUtf8(text));
  }

  static ByteString kind(String kind) {
    return field(4, ByteString.copyFromUtf8(kind));
  }

  /** The even numbers from 0. */
  static ByteString numbers(int count) {
    UnknownFieldSet.Field.Builder numbers = UnknownFieldSet.Field.newBuilder();
    LongStream.range(0, count).forEach(i -> numbers.addVarint(2 * i));
    return UnknownFieldSet.newBuilder().addField(3, numbers.build()).build().toByteString();
  }

  /** Empty notes, which take two bytes each until they are decoded. */
  static ByteString empties(int count) {
    return ByteString.copyFromUtf8("\22\0".repeat(count));
  }

  static ByteString nested(int depth) {
    ByteString note = ByteString.EMPTY;
    for (int i = 0; i < depth; i++) {
      note = field(2, note);
    }
    return note;
  }

  static ByteString field(int number, ByteString value) {
    return UnknownFieldSet.newBuilder()
        .addField(number, UnknownFieldSet.Field.newBuilder().addLengthDelimited(value).build())
        .build()
        .toByteString();
  }

  static String textOf(ByteString note) {
    try {
      return StringValue.parseFrom(note).getValue();
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }

  /** gRPC's framing, with a length that need not be the true one. */
  static byte[] framed(int length, ByteString message) {
    return ByteBuffer.allocate(5 + message.size())
        .put((byte) 0)
        .putInt(length)
        .put(message.toByteArray())
        .array();
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
