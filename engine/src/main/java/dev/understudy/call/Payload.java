package dev.understudy.call;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One message in its wire form. It is immutable, so a reply can be encoded once and sent on many
 * calls, and a request can be forwarded or kept without being encoded again.
 */
public final class Payload {
  /** What the engine allows all requests. The journal also has those that it refused for that. */
  private static final long MAX_DECODED_SIZE = Runtime.getRuntime().maxMemory() / 3;

  /** No message takes this many times its length once decoded. */
  private static final int MAX_SWELLING = 256;

  private final byte[] bytes;
  private final Descriptor type;
  private final ExtensionRegistry extensions;
  private final @Nullable DynamicMessage decoded;

  private Payload(
      byte[] bytes,
      Descriptor type,
      ExtensionRegistry extensions,
      @Nullable DynamicMessage decoded) {
    this.bytes = bytes;
    this.type = type;
    this.extensions = extensions;
    this.decoded = decoded;
  }

  /** Encodes a message, dynamic or generated. */
  public static Payload of(Message message) {
    return new Payload(
        message.toByteArray(),
        message.getDescriptorForType(),
        ExtensionRegistry.getEmptyRegistry(),
        message instanceof DynamicMessage dynamic ? dynamic : null);
  }

  /** Takes bytes as they are, without checking them. The caller must not change the array. */
  public static Payload encoded(byte[] bytes, Descriptor type, Schema schema) {
    return new Payload(bytes, type, schema.extensions(), null);
  }

  /** Decodes the bytes now, and gives a payload that keeps both forms. */
  @Internal
  public Payload decode() throws InvalidProtocolBufferException {
    return new Payload(bytes, type, extensions, DynamicMessage.parseFrom(type, bytes, extensions));
  }

  /** The message's type. */
  public Descriptor type() {
    return type;
  }

  /**
   * The message, decoded on each call unless this payload keeps it.
   *
   * @throws StatusRuntimeException {@code INTERNAL} if the bytes are not a message of this type, or
   *     {@code RESOURCE_EXHAUSTED} if it would take over a third of the heap
   */
  public DynamicMessage message() {
    if (decoded != null) {
      return decoded;
    }
    if (bytes.length > MAX_DECODED_SIZE / MAX_SWELLING && decodedSize() > MAX_DECODED_SIZE) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("too large to decode in a third of the heap; raise -Xmx")
          .asRuntimeException();
    }
    try {
      return DynamicMessage.parseFrom(type, bytes, extensions);
    } catch (InvalidProtocolBufferException e) {
      throw Status.INTERNAL
          .withDescription("not a valid " + type.getFullName() + ": " + e.getMessage())
          .withCause(e)
          .asRuntimeException();
    }
  }

  /** The wire form. */
  public ByteString bytes() {
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  /** The length of the wire form. */
  public int size() {
    return bytes.length;
  }

  /** Roughly how many bytes of memory the decoded message takes. This reads all the bytes. */
  @Internal
  public long decodedSize() {
    return Footprint.of(bytes, type, extensions);
  }

  /** Writes the wire form without copying it first. */
  public void writeTo(OutputStream out) throws IOException {
    out.write(bytes);
  }

  /** The form to keep for long: bytes alone, as a decoded message takes many times the memory. */
  @Internal
  public Payload compact(Schema schema) {
    return decoded == null && extensions.equals(schema.extensions())
        ? this
        : encoded(bytes, type, schema);
  }
}
