package dev.understudy.server.admin;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Urls;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import dev.understudy.stubs.control.GuestApi;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Serves {@value #ROOT}. It checks nobody's right to: that is for {@link AdminAccess}. */
public final class AdminApi implements Route {
  /** Where it is to be mounted. */
  public static final String ROOT = "/__admin/api";

  private static final int MAX_OPEN_REQUESTS = 1000;

  private final Workers workers = new Workers();
  private final Semaphore requests = new Semaphore(MAX_OPEN_REQUESTS);
  private final Semaphore bodyBytes = new Semaphore(4 * Upload.MAX_BYTES);
  private final Administered server;
  final List<Endpoint> endpoints;

  /** The API of one server. */
  public AdminApi(Administered server) {
    this.server = server;
    endpoints =
        Stream.of(
                new StubEndpoints(server, workers).all(),
                new CallEndpoints(server, workers).all(),
                new StreamEndpoints(server).all(),
                new TopicEndpoints(server).all(),
                new StateEndpoints(server, workers).all(),
                new SchemaEndpoints(server).all(),
                new ServiceEndpoints(server).all(),
                new ServerEndpoints(server).all())
            .flatMap(List::stream)
            .toList();
  }

  @Override
  public void handle(Request request, Response response) {
    response.header("cache-control", "no-store");
    if (!requests.tryAcquire()) {
      Reply.error(503, MAX_OPEN_REQUESTS + " requests are under way; try again").sendTo(response);
      return;
    }
    AtomicBoolean closed = new AtomicBoolean();
    response.whenClosed(
        () -> {
          closed.set(true);
          requests.release();
        });
    Upload.read(
        request,
        response,
        bodyBytes,
        body ->
            workers.answer(
                response, () -> closed.get() ? Reply.done() : route(request, response, body)));
  }

  private Reply route(Request request, Response response, ByteString body) {
    GuestApi guest = server.running().offers().find(GuestApi.class);
    if (guest != null && guest.has(request.path())) {
      return askGuest(guest, request, body);
    }
    String path = request.path().substring(ROOT.length());
    Set<String> allowed = new TreeSet<>();
    for (Endpoint endpoint : endpoints) {
      List<String> variables = endpoint.match(path);
      if (variables != null && endpoint.method().equals(request.method())) {
        checkParameters(request, endpoint);
        List<String> scopeHeaders =
            server.engine().routes().scopeKeys().stream().map(key -> key.name()).toList();
        return endpoint.action().apply(new Query(request, variables, body, scopeHeaders));
      } else if (variables != null) {
        allowed.add(endpoint.method());
      }
    }
    if (allowed.isEmpty()) {
      return Reply.error(404, "there is no such route; " + ROOT + "/openapi.json lists them");
    }
    response.header("allow", String.join(", ", allowed));
    return Reply.error(405, "use " + String.join(" or ", allowed));
  }

  private static Reply askGuest(GuestApi guest, Request request, ByteString body) {
    Map<String, String> parameters = new HashMap<>();
    request
        .parameters()
        .forEach(
            parameter ->
                parameters.put(
                    parameter.name(), requireNonNullElse(request.parameter(parameter.name()), "")));
    GuestApi.Answer answer =
        guest.answer(
            new GuestApi.Asked(
                request.method(),
                request.path(),
                parameters,
                request::header,
                SourceText.decode("body", body.toByteArray(), new Problems())));
    Object json = answer.json();
    return json == null
        ? response -> response.send(answer.status())
        : Reply.json(answer.status(), json);
  }

  /** A misspelt filter would otherwise let a test pass on the wrong calls. */
  private static void checkParameters(Request request, Endpoint endpoint) {
    for (Urls.Parameter parameter : request.parameters()) {
      String name = parameter.name();
      if (!endpoint.parameters().contains(name)) {
        throw new Refusal(
            400,
            "no parameter \""
                + name
                + "\""
                + (endpoint.parameters().isEmpty()
                    ? "; this route takes none"
                    : Suggestions.didYouMeanOrList(name, endpoint.parameters())));
      }
    }
  }
}
