package dev.understudy.server.rpc;

import dev.understudy.server.http.Request;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/** Compresses replies. */
final class Gzip {
  private static final Pattern ACCEPTED =
      Pattern.compile("(?i)(?:^|,)\\s*gzip\\s*(?:$|,|;(?!\\s*q=0(?:\\.0*)?\\s*(?:$|,)))");

  private Gzip() {}

  /** Whether a client lists gzip in one header or, lacking that, has used it by the other. */
  static boolean isAccepted(Request request, String acceptHeader, String encodingHeader) {
    String list = request.header(acceptHeader);
    String named = list != null ? list : request.header(encodingHeader);
    return named != null && ACCEPTED.matcher(named).find();
  }

  static byte[] compress(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }
}
