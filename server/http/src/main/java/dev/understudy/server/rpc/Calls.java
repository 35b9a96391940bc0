package dev.understudy.server.rpc;

import dev.understudy.Lazy;
import dev.understudy.engine.Engine;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import dev.understudy.server.rest.RestCall;
import dev.understudy.server.rest.RestRoutes;
import io.grpc.Status;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Takes calls from the HTTP port to the engine: gRPC-Web, Connect and REST. */
public final class Calls implements Route {
  private static final Pattern METHOD_PATH = Pattern.compile("/(?:[\\w.]+\\.)?[A-Z]\\w*/\\w+");

  private static final Set<String> BROWSED = Set.of("/", "/favicon.ico");

  private final Engine engine;
  private final int maxMessageSize;
  private final int grpcPort;
  private volatile Served served;

  /** The gRPC port is only named, to clients that should have gone there. */
  public Calls(Engine engine, int maxMessageSize, int grpcPort) {
    this.engine = engine;
    this.maxMessageSize = maxMessageSize;
    this.grpcPort = grpcPort;
    this.served = Served.of(engine.routes().schema());
  }

  /** What is derived from a schema, and kept for as long as it is served. */
  private record Served(
      Schema schema, JsonCodec json, Supplier<RestRoutes> rest, Supplier<RestRoutes> imported) {
    static Served of(Schema schema) {
      System.Logger log = System.getLogger(Calls.class.getName());
      return new Served(
          schema,
          new JsonCodec(schema),
          new Lazy<>(
              () ->
                  RestRoutes.of(
                      schema,
                      schema.services(),
                      note -> log.log(System.Logger.Level.WARNING, note))),
          new Lazy<>(() -> RestRoutes.of(schema, schema.importedServices(), note -> {})));
    }
  }

  @Override
  public void handle(Request request, Response response) {
    String type = request.mediaType();
    if (type.equals("application/grpc") || type.startsWith("application/grpc+")) {
      redirectGrpc(request, response);
      return;
    }
    Routes routes = engine.routes();
    Served current = servedFor(routes);
    try {
      WebExchange.start(engine, routes, request, response, choose(request, response, current));
    } catch (Unservable refusal) {
      // A browser asks for these by itself.
      if (!BROWSED.contains(request.path())) {
        journal(request, refusal.protocol(request), refusal.status());
      }
      refusal.answer(response, current.json());
    }
  }

  /** Whether a {@code google.api.http} rule of the user's has this path. */
  public boolean hasRuleFor(String path) {
    return !servedFor(engine.routes()).rest().get().httpMethodsOf(path).isEmpty();
  }

  private Served servedFor(Routes routes) {
    Served current = served;
    if (!current.schema().equals(routes.schema())) {
      current = Served.of(routes.schema());
      served = current;
    }
    return current;
  }

  @Override
  public void tooLarge(Request request, String reason) {
    journal(
        request,
        METHOD_PATH.matcher(request.path()).matches() ? "connect" : "rest",
        Status.RESOURCE_EXHAUSTED.withDescription(reason));
  }

  private Transport choose(Request request, Response response, Served current) throws Unservable {
    MethodTransports byName =
        new MethodTransports(request, response, current.schema(), current.json(), maxMessageSize);
    if (byName.isMeant()) {
      return byName.choose();
    }
    // Google's Java clients cannot send PATCH, and name it in this header instead.
    String override =
        request.method().equals("POST") ? request.header("x-http-method-override") : null;
    String verb =
        override == null || override.isBlank()
            ? request.method()
            : override.strip().toUpperCase(Locale.ROOT);
    RestRoutes rest = current.rest().get();
    RestCall call = rest.find(verb, request.path());
    // An import's rules are wide, as in /v1/{name=operations/**}, so the user's come first.
    call = call != null ? call : current.imported().get().find(verb, request.path());
    if (call != null) {
      return RestTransport.of("rest", request, response, current.json(), maxMessageSize, call);
    }
    String allowed = String.join(", ", rest.httpMethodsOf(request.path()));
    if (!allowed.isEmpty()) {
      response.header("allow", allowed);
      throw Unservable.rest(405, request.path() + " takes " + allowed + ", not " + verb);
    }
    if (METHOD_PATH.matcher(request.path()).matches()) {
      // The engine journals the call, and suggests the nearest method.
      return byName.choose();
    }
    throw Unservable.rest(
        404,
        "no google.api.http rule matches "
            + verb
            + " "
            + request.path()
            + "; any method can be called with POST /pkg.Service/Method"
            + (request.path().equals("/") ? ", and the dashboard is at /__admin/" : ""));
  }

  /** Not UNIMPLEMENTED, whose message tools replace with "no reflection", nor one to retry. */
  private void redirectGrpc(Request request, Response response) {
    String message = "this port serves gRPC-Web, Connect and REST; gRPC is on port " + grpcPort;
    journal(request, "grpc", Status.FAILED_PRECONDITION.withDescription(message));
    response
        .header("content-type", "application/grpc")
        .header("grpc-status", Integer.toString(Status.Code.FAILED_PRECONDITION.value()))
        .header("grpc-message", message)
        .send(200);
  }

  private void journal(Request request, String protocol, Status status) {
    engine.refused(
        request.path().replaceFirst("^/", ""),
        protocol,
        HeaderMetadata.readText(request),
        request.remoteAddress(),
        status);
  }
}
