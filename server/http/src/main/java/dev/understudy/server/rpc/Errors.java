package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Any;
import dev.understudy.call.Statuses;
import dev.understudy.document.Node;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A failed call's status in the forms of HTTP, Connect and Google's REST APIs. */
final class Errors {
  private Errors() {}

  /** Connect and {@code google.rpc.Code} agree on these. */
  static int httpStatus(Status status) {
    return switch (status.getCode()) {
      case OK -> 200;
      case INVALID_ARGUMENT, FAILED_PRECONDITION, OUT_OF_RANGE -> 400;
      case UNAUTHENTICATED -> 401;
      case PERMISSION_DENIED -> 403;
      case NOT_FOUND -> 404;
      case ALREADY_EXISTS, ABORTED -> 409;
      case RESOURCE_EXHAUSTED -> 429;
      case CANCELLED -> 499;
      case UNKNOWN, INTERNAL, DATA_LOSS -> 500;
      case UNIMPLEMENTED -> 501;
      case UNAVAILABLE -> 503;
      case DEADLINE_EXCEEDED -> 504;
    };
  }

  static Map<String, Object> connect(Status status, Metadata trailers, JsonCodec json) {
    Map<String, Object> error = new LinkedHashMap<>();
    error.put(
        "code",
        status.getCode() == Status.Code.CANCELLED
            ? "canceled"
            : status.getCode().name().toLowerCase(Locale.ROOT));
    if (status.getDescription() != null) {
      error.put("message", status.getDescription());
    }
    List<Any> details = Statuses.details(trailers);
    if (!details.isEmpty()) {
      error.put("details", details.stream().map(detail -> connectDetail(detail, json)).toList());
    }
    return error;
  }

  /** A {@code google.rpc.Status}. */
  static Node rest(Status status, Metadata trailers, JsonCodec json) {
    return json.printer()
        .toNode(
            com.google.rpc.Status.newBuilder()
                .setCode(status.getCode().value())
                .setMessage(requireNonNullElse(status.getDescription(), ""))
                .addAllDetails(Statuses.details(trailers)));
  }

  private static Map<String, Object> connectDetail(Any any, JsonCodec json) {
    String type = any.getTypeUrl().substring(any.getTypeUrl().lastIndexOf('/') + 1);
    Map<String, Object> detail = new LinkedHashMap<>();
    detail.put("type", type);
    detail.put(
        "value", Base64.getEncoder().withoutPadding().encodeToString(any.getValue().toByteArray()));
    Node readable = json.unpack(type, any.getValue());
    if (readable != null) {
      detail.put("debug", readable);
    }
    return detail;
  }
}
