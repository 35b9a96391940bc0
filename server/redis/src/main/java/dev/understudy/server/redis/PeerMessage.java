package dev.understudy.server.redis;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What replicas say to each other: a list of byte strings, each after its length. */
record PeerMessage(List<ByteString> all) {
  static final PeerMessage NONE = new PeerMessage(List.of());

  /** From bytes, and from anything else by its text. */
  static PeerMessage of(Object... words) {
    return new PeerMessage(
        Arrays.stream(words)
            .map(
                word ->
                    word instanceof ByteString bytes
                        ? bytes
                        : ByteString.copyFromUtf8(word.toString()))
            .toList());
  }

  static PeerMessage decode(ByteString bytes) {
    CodedInputStream in = bytes.newCodedInput();
    List<ByteString> words = new ArrayList<>();
    try {
      while (!in.isAtEnd()) {
        words.add(in.readBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new PeerMessage(words);
  }

  ByteString encode() {
    ByteString.Output bytes = ByteString.newOutput();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      for (ByteString word : all) {
        out.writeBytesNoTag(word);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteString();
  }

  boolean isEmpty() {
    return all.isEmpty();
  }

  ByteString bytes(int index) {
    return all.get(index);
  }

  String text(int index) {
    return bytes(index).toStringUtf8();
  }

  long number(int index) {
    return Long.parseLong(text(index));
  }

  /** A word for a scope or a method that may be null, for all. */
  static String orAll(@Nullable String name) {
    return name == null ? "" : "=" + name;
  }

  @Nullable String textOrAll(int index) {
    return bytes(index).isEmpty() ? null : text(index).substring(1);
  }
}
