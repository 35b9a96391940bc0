package dev.understudy.server.rpc;

import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;

/** A request that no protocol can take, so that it has an HTTP status of its own. */
final class Unservable extends Exception {
  private final boolean rest;
  private final int httpStatus;

  private Unservable(boolean rest, int httpStatus, String reason) {
    super(reason, null, false, false);
    this.rest = rest;
    this.httpStatus = httpStatus;
  }

  /** For a method's own path, where errors have Connect's shape. */
  static Unservable byName(int httpStatus, String reason) {
    return new Unservable(false, httpStatus, reason);
  }

  static Unservable rest(int httpStatus, String reason) {
    return new Unservable(true, httpStatus, reason);
  }

  String protocol(Request request) {
    if (rest) {
      return "rest";
    }
    return request.mediaType().startsWith(MethodTransports.GRPC_WEB) ? "grpc-web" : "connect";
  }

  /** Connect has its clients report HTTP's 405 and 415 as UNKNOWN. */
  Status status() {
    Status ofRest = httpStatus == 404 ? Status.NOT_FOUND : Status.UNIMPLEMENTED;
    return Refusals.of(rest ? ofRest : Status.UNKNOWN, String.valueOf(getMessage())).getStatus();
  }

  void answer(Response response, JsonCodec json) {
    Object error =
        rest
            ? Errors.rest(status(), new Metadata(), json)
            : Errors.connect(status(), new Metadata(), json);
    response.send(httpStatus, Body.JSON, JsonCodec.write(error));
  }
}
