package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.Schema;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.rest.RestCall;
import io.grpc.StatusException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The transports of one request to {@code /pkg.Service/Method}: gRPC-Web and Connect. */
final class MethodTransports {
  static final String GRPC_WEB = "application/grpc-web";
  private static final String GRPC_WEB_TEXT = "application/grpc-web-text";
  private static final String CONNECT_STREAM = "application/connect+";
  private static final String VERSION = "connect-protocol-version";

  /** Beside JSON's own, what curl and {@code fetch} send when they are told no type. */
  private static final Set<String> JSON_TYPES =
      Set.of(Body.JSON, LineReplies.TYPE, "application/x-www-form-urlencoded", "text/plain", "");

  private final Request request;
  private final Response response;
  private final JsonCodec json;
  private final int maxBytes;
  private final String name;
  private final @Nullable MethodDescriptor method;

  MethodTransports(
      Request request, Response response, Schema schema, JsonCodec json, int maxBytes) {
    this.request = request;
    this.response = response;
    this.json = json;
    this.maxBytes = maxBytes;
    this.name = request.path().startsWith("/") ? request.path().substring(1) : request.path();
    this.method = schema.findMethod(name);
  }

  /** Whether the path is a method's, or the request can be meant for nothing else. */
  boolean isMeant() {
    return method != null
        || request.header(VERSION) != null
        || request.mediaType().startsWith(GRPC_WEB)
        || request.mediaType().startsWith(CONNECT_STREAM);
  }

  Transport choose() throws Unservable {
    boolean cacheable = method != null && isUnary(method) && hasNoSideEffects(method);
    if (request.method().equals("GET") && (cacheable || method == null)) {
      return connectGet();
    }
    if (!request.method().equals("POST")) {
      response.header("allow", cacheable ? "GET, POST" : "POST");
      throw Unservable.byName(
          405, "use POST; GET is for unary methods with idempotency_level = NO_SIDE_EFFECTS");
    }
    String type = request.mediaType();
    if (type.startsWith(GRPC_WEB)) {
      return grpcWeb(type);
    }
    if (type.startsWith(CONNECT_STREAM)) {
      return connectStream(type);
    }
    if (method == null || isUnary(method)) {
      Codec codec = JSON_TYPES.contains(type) ? json : codec(type, "application/");
      Intake intake = intake("content-encoding");
      return connectUnary(codec, new WholeBody(intake, request.contentLength(), connect(codec)));
    }
    if (JSON_TYPES.contains(type) && request.header(VERSION) == null) {
      return RestTransport.of(
          "json-lines", request, response, json, maxBytes, RestCall.direct(method));
    }
    throw Unservable.byName(
        415, name + " streams; use application/connect+json or application/connect+proto");
  }

  private Transport grpcWeb(String type) throws Unservable {
    boolean text = type.startsWith(GRPC_WEB_TEXT);
    String base = text ? GRPC_WEB_TEXT : GRPC_WEB;
    Codec codec = type.equals(base) ? Codec.PROTO : codec(type, base + "+");
    RequestReader frames = new Envelopes(intake(GrpcWebReplies.ENCODING), decoder(codec));
    boolean textReplies =
        text || String.valueOf(request.header("accept")).startsWith(GRPC_WEB_TEXT);
    return new Transport(
        "grpc-web",
        name,
        text ? new Base64Body(frames) : frames,
        new GrpcWebReplies(request, response, codec, textReplies));
  }

  private Transport connectStream(String type) throws Unservable {
    if (method != null && isUnary(method)) {
      throw Unservable.byName(415, name + " is unary; use application/json or application/proto");
    }
    Codec codec = codec(type, CONNECT_STREAM);
    return new Transport(
        "connect",
        name,
        new Envelopes(intake(ConnectStreamReplies.ENCODING), connect(codec)),
        new ConnectStreamReplies(request, response, codec, json));
  }

  private Transport connectGet() throws Unservable {
    Map<String, ByteString> query = new HashMap<>();
    request.parameters().forEach(each -> query.putIfAbsent(each.name(), each.value()));
    Function<String, String> text = key -> query.getOrDefault(key, ByteString.EMPTY).toStringUtf8();
    String encoding = text.apply("encoding");
    Codec codec = encoding.isEmpty() ? json : codec(encoding, "");
    Intake intake = new Intake(maxBytes, text.apply("compression"));
    RequestReader.Decoder fromQuery =
        unusedBody -> {
          checkVersion(
              "connect", query.containsKey("connect") ? text.apply("connect") : null, "v1");
          if (!query.isEmpty() && !query.containsKey("message") && encoding.isEmpty()) {
            throw Refusals.malformed(
                "give the request as ?encoding=json&message=JSON, not as parameters");
          }
          intake.checkEncoding();
          byte[] message =
              text.apply("base64").equals("1")
                  ? base64(text.apply("message"))
                  : query.getOrDefault("message", ByteString.EMPTY).toByteArray();
          intake.checkSize(message.length);
          return decoder(codec)
              .decode(intake.isCompressed() ? intake.decompress(message) : message);
        };
    return connectUnary(codec, new WholeBody(new Intake(maxBytes, null), -1, fromQuery));
  }

  private Transport connectUnary(Codec codec, RequestReader requests) {
    String type = codec instanceof JsonCodec ? Body.JSON : "application/proto";
    return new Transport(
        "connect",
        name,
        requests,
        new SingleReply(
            request,
            response,
            reply -> Body.of(type, codec.encode(reply)),
            (status, trailers) -> Errors.connect(status, trailers, json),
            status -> method == null ? 404 : Errors.httpStatus(status)));
  }

  private Codec codec(String type, String prefix) throws Unservable {
    if (type.equals(prefix + "proto")) {
      return Codec.PROTO;
    }
    if (type.equals(prefix + "json")) {
      return json;
    }
    throw Unservable.byName(
        415, "cannot read \"" + type + "\"; use " + prefix + "json or " + prefix + "proto");
  }

  private Intake intake(String encodingHeader) {
    return new Intake(maxBytes, request.header(encodingHeader));
  }

  /** The engine refuses an unknown method before any request is read. */
  private RequestReader.Decoder decoder(Codec codec) {
    return bytes -> codec.decode(bytes, requireNonNull(method).getInputType());
  }

  private RequestReader.Decoder connect(Codec codec) {
    return bytes -> {
      checkVersion(VERSION, request.header(VERSION), "1");
      return decoder(codec).decode(bytes);
    };
  }

  private static void checkVersion(String where, @Nullable String given, String expected)
      throws StatusException {
    if (given != null && !given.equals(expected)) {
      throw Refusals.malformed(where + " is \"" + given + "\"; use " + expected);
    }
  }

  private static byte[] base64(String message) throws StatusException {
    try {
      return Base64.getUrlDecoder().decode(message);
    } catch (IllegalArgumentException e) {
      throw Refusals.malformed("the message is not URL-safe base64, though base64=1 says so");
    }
  }

  private static boolean isUnary(MethodDescriptor method) {
    return !method.isClientStreaming() && !method.isServerStreaming();
  }

  private static boolean hasNoSideEffects(MethodDescriptor method) {
    return method.getOptions().getIdempotencyLevel()
        == DescriptorProtos.MethodOptions.IdempotencyLevel.NO_SIDE_EFFECTS;
  }
}
