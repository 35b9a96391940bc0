package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Base64;
import java.util.HexFormat;

/** gRPC-Web. The trailers always go in the body, where no client limits or hides them. */
final class GrpcWebReplies extends EnvelopeReplies {
  static final String ENCODING = "grpc-encoding";
  private static final int TRAILERS = 0x80;
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private final boolean text;

  GrpcWebReplies(Request request, Response response, Codec codec, boolean text) {
    super(
        request,
        response,
        codec,
        (text ? "application/grpc-web-text" : "application/grpc-web")
            + (codec instanceof JsonCodec ? "+json" : "+proto"),
        ENCODING,
        "grpc-accept-encoding");
    this.text = text;
  }

  @Override
  byte[] ending(Status status, Metadata trailers) {
    StringBuilder lines = new StringBuilder("grpc-status:" + status.getCode().value() + "\r\n");
    if (status.getDescription() != null) {
      lines.append("grpc-message:").append(percentEncode(status.getDescription())).append("\r\n");
    }
    HeaderMetadata.sendable(trailers)
        .forEach(
            (name, values) ->
                values.forEach(
                    value -> lines.append(name).append(':').append(value).append("\r\n")));
    return Envelopes.wrap(TRAILERS, lines.toString().getBytes(US_ASCII));
  }

  /** Each envelope is padded by itself, so that none waits for the next. */
  @Override
  byte[] inBody(byte[] envelope) {
    return text ? Base64.getEncoder().encode(envelope) : envelope;
  }

  private static String percentEncode(String message) {
    byte[] bytes = message.getBytes(UTF_8);
    StringBuilder encoded = new StringBuilder();
    for (int i = 0; i < bytes.length; i++) {
      // Clients trim a value, so a space at either end must be escaped too.
      boolean innerSpace = bytes[i] == ' ' && i > 0 && i < bytes.length - 1;
      if (innerSpace || (bytes[i] > ' ' && bytes[i] <= '~' && bytes[i] != '%')) {
        encoded.append((char) bytes[i]);
      } else {
        encoded.append('%').append(HEX.toHexDigits(bytes[i]));
      }
    }
    return encoded.toString();
  }
}
