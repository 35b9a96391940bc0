package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Payload;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A unary call of Connect or REST. All is held back to the end, which decides the HTTP status. */
final class SingleReply implements ReplyWriter {
  private final Request request;
  private final Response response;
  private final Function<Payload, Body> encode;
  private final BiFunction<Status, Metadata, Object> describeError;
  private final ToIntFunction<Status> httpStatus;
  private @Nullable Payload reply;
  private boolean compressed;

  /** The error's description is anything that {@link JsonCodec#write} takes. */
  SingleReply(
      Request request,
      Response response,
      Function<Payload, Body> encode,
      BiFunction<Status, Metadata, Object> describeError,
      ToIntFunction<Status> httpStatus) {
    this.request = request;
    this.response = response;
    this.encode = encode;
    this.describeError = describeError;
    this.httpStatus = httpStatus;
    response.header("accept-encoding", Intake.ENCODINGS);
  }

  @Override
  public void headers(Metadata headers, boolean gzip) {
    HeaderMetadata.write(headers, "", response);
  }

  @Override
  public void reply(Payload reply, boolean compressed) {
    this.reply = reply;
    this.compressed = compressed;
  }

  @Override
  public void close(Status status, Metadata trailers) {
    HeaderMetadata.write(trailers, "trailer-", response);
    if (!status.isOk()) {
      byte[] error = JsonCodec.write(describeError.apply(status, trailers));
      response.send(httpStatus.applyAsInt(status), Body.JSON, error);
      return;
    }
    Body body = encode.apply(requireNonNull(reply));
    byte[] bytes = body.bytes().toByteArray();
    if (compressed && Gzip.isAccepted(request, "accept-encoding", "content-encoding")) {
      response.header("content-encoding", "gzip").header("vary", "accept-encoding");
      bytes = Gzip.compress(bytes);
    }
    response.send(200, body.contentType(), bytes);
  }

  @Override
  public String contentType() {
    return request.mediaType().equals("application/proto") ? "application/proto" : Body.JSON;
  }
}
