package dev.understudy.server.admin;

import static dev.understudy.server.admin.Endpoint.ALL_SCOPES;
import static dev.understudy.server.admin.Endpoint.SCOPE;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Statuses;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.Control;
import io.grpc.Status;
import java.util.List;

/** {@code /streams}. */
record StreamEndpoints(Administered server) {
  List<Endpoint> all() {
    return List.of(
        Endpoint.of("GET /streams", this::list, SCOPE, ALL_SCOPES, "method"),
        Endpoint.of("POST /streams/{id}", this::push),
        Endpoint.of("DELETE /streams/{id}", this::close, "code", "message"));
  }

  private Reply list(Query query) {
    return Reply.ok(
        Json.object(
            "streams",
            server.control().streams(query.scopeOrAll(), query.method(server.schema()))));
  }

  private Reply push(Query query) {
    long id = query.id();
    Control.Held stream =
        server.control().streams(null, null).stream()
            .filter(held -> held.id() == id)
            .findFirst()
            .orElseThrow(() -> gone(id));
    Schema schema = server.schema();
    Descriptor type = Query.resolve(schema, stream.method(), 409).getOutputType();
    DynamicMessage reply = new MessageReader(schema).read(query.document(), type);
    try {
      return doneIf(server.control().push(id, reply), id);
    } catch (IllegalStateException e) {
      throw new Refusal(409, String.valueOf(e.getMessage()));
    }
  }

  private Reply close(Query query) {
    Status.Code code;
    try {
      code = Statuses.code(requireNonNullElse(query.parameter("code"), "OK"));
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
    Status status = code.toStatus().withDescription(query.parameter("message"));
    return doneIf(server.control().closeStream(query.id(), status), query.id());
  }

  private static Reply doneIf(boolean found, long id) {
    if (!found) {
      throw gone(id);
    }
    return Reply.done();
  }

  private static Refusal gone(long id) {
    return new Refusal(404, "stream " + id + " has ended, or no stub holds it");
  }
}
