package dev.understudy.server.rpc;

import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Connect's streams, which end in a JSON message with the error and the trailers. */
final class ConnectStreamReplies extends EnvelopeReplies {
  static final String ENCODING = "connect-content-encoding";
  private static final int END_OF_STREAM = 2;

  private final JsonCodec json;

  ConnectStreamReplies(Request request, Response response, Codec codec, JsonCodec json) {
    super(request, response, codec, request.mediaType(), ENCODING, "connect-accept-encoding");
    this.json = json;
  }

  @Override
  byte[] ending(Status status, Metadata trailers) {
    Map<String, Object> end = new LinkedHashMap<>();
    if (!status.isOk()) {
      end.put("error", Errors.connect(status, trailers, json));
    }
    Map<String, List<String>> metadata = HeaderMetadata.sendable(trailers);
    metadata.remove(HeaderMetadata.DETAILS);
    if (!metadata.isEmpty()) {
      end.put("metadata", metadata);
    }
    return Envelopes.wrap(END_OF_STREAM, JsonCodec.write(end));
  }
}
