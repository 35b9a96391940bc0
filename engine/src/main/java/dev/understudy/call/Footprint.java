package dev.understudy.call;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the memory that a message will take once decoded, without decoding it. Two bytes on the
 * wire can become several objects, so the length alone says little.
 */
final class Footprint {
  private static final int MESSAGE = 200;
  private static final int VALUE = 64;
  private static final int PACKED_VALUE = 24;
  private static final int UNKNOWN_FIELD = 200;

  /** Past the decoder's own limit, so that whatever it accepts is counted whole. */
  private static final int MAX_DEPTH = 110;

  private final byte[] bytes;
  private final CodedInputStream in;
  private final ExtensionRegistry extensions;
  private long total;

  private Footprint(byte[] bytes, ExtensionRegistry extensions) {
    this.bytes = bytes;
    this.in = CodedInputStream.newInstance(bytes);
    this.extensions = extensions;
  }

  static long of(byte[] bytes, Descriptor type, ExtensionRegistry extensions) {
    Footprint footprint = new Footprint(bytes, extensions);
    try {
      footprint.message(type, 0);
      return footprint.total;
    } catch (IOException malformed) {
      // The decoder gets no further either.
      return footprint.total;
    }
  }

  /** The type is null for an unknown group. */
  private void message(@Nullable Descriptor type, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IOException("too deep");
    }
    total += MESSAGE;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      FieldDescriptor field = type == null ? null : field(type, WireFormat.getTagFieldNumber(tag));
      total += field == null ? UNKNOWN_FIELD : 0;
      switch (WireFormat.getTagWireType(tag)) {
        case WireFormat.WIRETYPE_END_GROUP -> {
          return;
        }
        case WireFormat.WIRETYPE_START_GROUP -> message(messageType(field), depth + 1);
        case WireFormat.WIRETYPE_LENGTH_DELIMITED -> delimited(field, depth);
        default -> {
          in.skipField(tag);
          total += VALUE;
        }
      }
    }
  }

  private void delimited(@Nullable FieldDescriptor field, int depth) throws IOException {
    int length = in.readRawVarint32();
    Descriptor inner = messageType(field);
    if (inner != null && field != null && field.getType() == FieldDescriptor.Type.MESSAGE) {
      int outerLimit = in.pushLimit(length);
      message(inner, depth + 1);
      in.popLimit(outerLimit);
      return;
    }
    int start = in.getTotalBytesRead();
    in.skipRawBytes(length);
    total += VALUE + length;
    if (field != null && field.isPackable()) {
      total += PACKED_VALUE * packedCount(field, start, length);
    }
  }

  private long packedCount(FieldDescriptor field, int start, int length) {
    int wireType = field.getLiteType().getWireType();
    if (wireType != WireFormat.WIRETYPE_VARINT) {
      return length / (wireType == WireFormat.WIRETYPE_FIXED32 ? Integer.BYTES : Long.BYTES);
    }
    long count = 0;
    for (int i = start; i < start + length; i++) {
      count += bytes[i] >= 0 ? 1 : 0;
    }
    return count;
  }

  private @Nullable FieldDescriptor field(Descriptor type, int number) {
    FieldDescriptor field = type.findFieldByNumber(number);
    if (field != null || !type.isExtendable()) {
      return field;
    }
    ExtensionRegistry.ExtensionInfo extension =
        extensions.findImmutableExtensionByNumber(type, number);
    return extension == null ? null : extension.descriptor;
  }

  private static @Nullable Descriptor messageType(@Nullable FieldDescriptor field) {
    return field != null && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
        ? field.getMessageType()
        : null;
  }
}
