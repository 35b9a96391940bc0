package dev.understudy.server.rpc;

import dev.understudy.server.http.Response;
import io.grpc.Metadata;
import io.grpc.Status;

/** A request that no protocol can take, so that it has an HTTP status of its own. */
final class Unservable extends Exception {
  private final int httpStatus;

  Unservable(int httpStatus, String reason) {
    super(reason, null, false, false);
    this.httpStatus = httpStatus;
  }

  void answer(Response response, JsonCodec json) {
    Status code = httpStatus == 404 ? Status.NOT_FOUND : Status.UNIMPLEMENTED;
    Status status = Refusals.of(code, String.valueOf(getMessage())).getStatus();
    response.send(
        httpStatus, Body.JSON, JsonCodec.write(Errors.rest(status, new Metadata(), json)));
  }
}
