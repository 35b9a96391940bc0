package dev.understudy.server.rpc;

import dev.understudy.call.Payload;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;

/** Replies in envelopes under HTTP 200, with the status in a last envelope. */
abstract class EnvelopeReplies implements ReplyWriter {
  private final Request request;
  private final Response response;
  private final Codec codec;
  private final String contentType;
  private final String encodingHeader;
  private final String acceptHeader;
  private boolean gzip;

  EnvelopeReplies(
      Request request,
      Response response,
      Codec codec,
      String contentType,
      String encodingHeader,
      String acceptHeader) {
    this.request = request;
    this.response = response;
    this.codec = codec;
    this.contentType = contentType;
    this.encodingHeader = encodingHeader;
    this.acceptHeader = acceptHeader;
    response.header(acceptHeader, Intake.ENCODINGS);
  }

  /** The last envelope. */
  abstract byte[] ending(Status status, Metadata trailers);

  /** An envelope as it goes into the body. */
  byte[] inBody(byte[] envelope) {
    return envelope;
  }

  @Override
  public final void headers(Metadata headers, boolean gzip) {
    this.gzip = gzip && Gzip.isAccepted(request, acceptHeader, encodingHeader);
    if (this.gzip) {
      response.header(encodingHeader, "gzip");
    }
    HeaderMetadata.write(headers, "", response);
    response.begin(200, contentType);
  }

  @Override
  public final void reply(Payload reply, boolean compressed) {
    response.write(inBody(Envelopes.wrapReply(codec.encode(reply), gzip && compressed)));
  }

  @Override
  public final void close(Status status, Metadata trailers) {
    byte[] last = inBody(ending(status, trailers));
    if (response.hasBegun()) {
      response.write(last);
      response.end();
    } else {
      response.send(200, contentType, last);
    }
  }

  @Override
  public final String contentType() {
    return contentType;
  }
}
