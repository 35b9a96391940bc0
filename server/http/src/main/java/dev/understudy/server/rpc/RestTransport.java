package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNullElse;

import com.google.api.HttpBody;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.call.Payload;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Urls;
import dev.understudy.schema.Schema;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.rest.Binding;
import dev.understudy.server.rest.FieldPath;
import dev.understudy.server.rest.RestCall;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The transport of REST, and of JSON lines sent to a streaming method by its name. */
final class RestTransport {
  private RestTransport() {}

  static Transport of(
      String protocol,
      Request request,
      Response response,
      JsonCodec json,
      int maxBytes,
      RestCall call) {
    Binding binding = call.binding();
    MethodDescriptor method = binding.method();
    Intake intake = new Intake(maxBytes, request.header("content-encoding"));
    List<Urls.Parameter> query = request.parameters();
    RequestReader.Decoder decoder =
        bytes -> {
          try {
            return call.request(body(request, binding, bytes), query, json.reader()).toByteArray();
          } catch (InvalidInputException e) {
            throw Refusals.malformed(e);
          }
        };
    Function<Payload, Body> encode = reply -> encode(reply, binding, json);
    return new Transport(
        protocol,
        Schema.nameOf(method),
        method.isClientStreaming() && binding.body() != null && !binding.takesRawBody()
            ? new JsonLines(intake, decoder)
            : new WholeBody(intake, request.contentLength(), decoder),
        method.isServerStreaming()
            ? new LineReplies(response, encode, json, binding.givesRawBody())
            : new SingleReply(
                request,
                response,
                encode,
                (status, trailers) -> Errors.rest(status, trailers, json),
                Errors::httpStatus));
  }

  private static @Nullable Node body(Request request, Binding binding, byte[] bytes)
      throws StatusException {
    if (!binding.takesRawBody()) {
      return JsonCodec.parse(bytes);
    }
    String type = requireNonNullElse(request.header("content-type"), "");
    return Nodes.from(Map.of("content_type", type, "data", bytes), Position.of("the body"));
  }

  private static Body encode(Payload reply, Binding binding, JsonCodec json) {
    FieldPath part = binding.responseBody();
    if (!binding.givesRawBody()) {
      return Body.of(
          Body.JSON, JsonCodec.encode(reply, message -> part.print(message, json.printer())));
    }
    try {
      HttpBody raw = HttpBody.parseFrom(((Message) part.get(reply.message())).toByteString());
      String type = raw.getContentType();
      boolean usable = !type.isBlank() && Response.isHeaderValue(type);
      return new Body(usable ? type : "application/octet-stream", raw.getData());
    } catch (InvalidProtocolBufferException | StatusRuntimeException undecodable) {
      return new Body("application/octet-stream", reply.bytes());
    }
  }
}
