package dev.understudy.server.rpc;

import dev.understudy.call.Payload;
import dev.understudy.engine.Exchange;
import io.grpc.Metadata;
import io.grpc.Status;

/** Puts a call's outcome into an HTTP response, in the order that {@link Exchange} promises. */
interface ReplyWriter {
  void headers(Metadata headers, boolean gzip);

  void reply(Payload reply, boolean compressed);

  void close(Status status, Metadata trailers);

  /** The content type of a successful response. */
  String contentType();
}
