package dev.understudy.server.rpc;

import io.grpc.Status;
import io.grpc.StatusException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * How large a request may be, and how it is compressed.
 *
 * @param encoding the name that the client gave, or null
 */
record Intake(int maxBytes, @Nullable String encoding) {
  static final String ENCODINGS = "gzip,deflate";

  boolean isCompressed() {
    return encoding != null && !encoding.isEmpty() && !encoding.equalsIgnoreCase("identity");
  }

  void checkEncoding() throws StatusException {
    if (isCompressed() && !isGzip() && !"deflate".equalsIgnoreCase(encoding)) {
      throw Refusals.of(
          Status.UNIMPLEMENTED,
          "no compression \"" + encoding + "\"; use gzip, deflate or identity");
    }
  }

  void checkSize(long bytes) throws StatusException {
    if (bytes > maxBytes) {
      throw tooLarge("the request");
    }
  }

  /** Stops at the limit, however far the bytes would expand. */
  byte[] decompress(byte[] bytes) throws StatusException {
    // Connect forbids decompressing an empty message.
    if (bytes.length == 0) {
      return bytes;
    }
    InputStream packed = new ByteArrayInputStream(bytes);
    try (InputStream in =
        isGzip() ? new GZIPInputStream(packed) : new InflaterInputStream(packed)) {
      byte[] plain = in.readNBytes(maxBytes);
      if (in.read() >= 0) {
        throw tooLarge("the request, once decompressed,");
      }
      return plain;
    } catch (IOException e) {
      throw Refusals.malformed("the request is not valid " + (isGzip() ? "gzip" : "deflate"));
    }
  }

  private boolean isGzip() {
    return "gzip".equalsIgnoreCase(encoding);
  }

  private StatusException tooLarge(String what) {
    return Refusals.of(
        Status.RESOURCE_EXHAUSTED,
        what + " is over the limit of " + maxBytes + " bytes; raise --max-message-size");
  }
}
