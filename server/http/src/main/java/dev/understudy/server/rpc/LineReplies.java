package dev.understudy.server.rpc;

import dev.understudy.call.Payload;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;

/** A REST stream. It begins with its first reply, so that an early error has its HTTP status. */
final class LineReplies implements ReplyWriter {
  static final String TYPE = "application/x-ndjson";

  private final Response response;
  private final Function<Payload, Body> encode;
  private final JsonCodec json;
  private final boolean raw;

  /** With {@code raw}, replies are pieces of one body in a format of their own. */
  LineReplies(Response response, Function<Payload, Body> encode, JsonCodec json, boolean raw) {
    this.response = response;
    this.encode = encode;
    this.json = json;
    this.raw = raw;
  }

  @Override
  public void headers(Metadata headers, boolean gzip) {
    HeaderMetadata.write(headers, "", response);
  }

  @Override
  public void reply(Payload reply, boolean compressed) {
    Body body = encode.apply(reply);
    if (!response.hasBegun()) {
      response.begin(200, raw ? body.contentType() : TYPE);
    }
    response.write(raw ? body.bytes().toByteArray() : line(body.bytes().toByteArray()));
  }

  @Override
  public void close(Status status, Metadata trailers) {
    if (!response.hasBegun()) {
      HeaderMetadata.write(trailers, "trailer-", response);
      if (status.isOk()) {
        response.send(200, TYPE, new byte[0]);
      } else {
        byte[] error = JsonCodec.write(Errors.rest(status, trailers, json));
        response.send(Errors.httpStatus(status), Body.JSON, error);
      }
    } else if (status.isOk()) {
      response.end();
    } else if (raw) {
      // The format has no place for an error, and a clean end would pass for a whole body.
      response.abort(false);
    } else {
      response.write(line(JsonCodec.write(Map.of("error", Errors.rest(status, trailers, json)))));
      response.end();
    }
  }

  @Override
  public String contentType() {
    return TYPE;
  }

  private static byte[] line(byte[] json) {
    byte[] line = Arrays.copyOf(json, json.length + 1);
    line[json.length] = '\n';
    return line;
  }
}
