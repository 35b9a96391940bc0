package dev.understudy.server.admin;

import static dev.understudy.server.admin.Endpoint.ALL_SCOPES;
import static dev.understudy.server.admin.Endpoint.SCOPE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.SourceText;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code /reset}, {@code /outage}, {@code /health} and {@code /openapi.json}. */
record ServerEndpoints(Administered server) {
  List<Endpoint> all() {
    return List.of(
        Endpoint.of("POST /reset", this::reset, SCOPE, ALL_SCOPES, "keepStubs"),
        Endpoint.of("PUT /outage", this::beginOutage, SCOPE),
        Endpoint.of("DELETE /outage", this::endOutage),
        Endpoint.of("GET /health", this::health),
        Endpoint.of("GET /openapi.json", query -> Reply.ok(openApi())));
  }

  private Reply reset(Query query) {
    server.control().reset(query.scopeOrAll(), query.flag("keepStubs"));
    return Reply.done();
  }

  private Reply beginOutage(Query query) {
    server.control().beginOutage(query.scope());
    return Reply.done();
  }

  private Reply endOutage(Query query) {
    server.control().endOutage();
    return Reply.done();
  }

  private Reply health(Query query) {
    List<String> causes = server.running().troubles();
    Map<String, @Nullable Object> json = Json.object("ready", causes.isEmpty(), "causes", causes);
    json.put("grpcPort", server.grpcPort());
    json.put("tls", query.request().tlsSession() != null);
    json.put("outage", server.control().outage() != null);
    json.put("openCalls", server.engine().openCalls());
    return Reply.ok(json);
  }

  /** Kept as YAML, which is easier to edit. */
  private static Node openApi() {
    try (InputStream in = requireNonNull(AdminApi.class.getResourceAsStream("openapi.yaml"))) {
      return Documents.parseOne(
          new SourceText("openapi.yaml", new String(in.readAllBytes(), UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
