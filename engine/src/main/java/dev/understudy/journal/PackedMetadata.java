package dev.understudy.journal;

import io.grpc.InternalMetadata;
import io.grpc.Metadata;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Metadata as one array. A call's few headers are a dozen objects otherwise, and copying those of
 * every kept call is what each garbage collection would spend most of its time on.
 */
final class PackedMetadata {
  private PackedMetadata() {}

  static byte[] pack(Metadata metadata) {
    byte[][] namesAndValues = InternalMetadata.serialize(metadata);
    int size = 0;
    for (byte[] part : namesAndValues) {
      size += Integer.BYTES + part.length;
    }
    ByteBuffer packed = ByteBuffer.allocate(size);
    for (byte[] part : namesAndValues) {
      packed.putInt(part.length).put(part);
    }
    return packed.array();
  }

  static Metadata unpack(byte[] packed) {
    List<byte[]> namesAndValues = new ArrayList<>();
    for (ByteBuffer rest = ByteBuffer.wrap(packed); rest.hasRemaining(); ) {
      byte[] part = new byte[rest.getInt()];
      rest.get(part);
      namesAndValues.add(part);
    }
    return InternalMetadata.newMetadata(namesAndValues.toArray(byte[][]::new));
  }
}
