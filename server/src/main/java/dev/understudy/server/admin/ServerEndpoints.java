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

/** {@code /reset}, {@code /health} and {@code /openapi.json}. */
record ServerEndpoints(Administered server) {
  List<Endpoint> all() {
    return List.of(
        Endpoint.of("POST /reset", this::reset, SCOPE, ALL_SCOPES, "keepStubs"),
        Endpoint.of("GET /health", this::health),
        Endpoint.of("GET /openapi.json", query -> Reply.ok(openApi())));
  }

  private Reply reset(Query query) {
    String scope = query.scopeOrAll();
    if (!query.flag("keepStubs")) {
      server.control().clearStubs(scope);
    }
    server.control().reset(scope);
    return Reply.done();
  }

  private Reply health(Query query) {
    List<String> causes = server.readiness().causes();
    Map<String, @Nullable Object> json = Json.object("ready", causes.isEmpty(), "causes", causes);
    json.put("grpcPort", server.grpcPort());
    json.put("tls", query.request().tlsSession() != null);
    json.put("openCalls", server.engine().openCalls());
    return Reply.ok(json);
  }

  /** Kept as YAML, which is easier to edit. */
  static Node openApi() {
    try (InputStream in = requireNonNull(AdminApi.class.getResourceAsStream("openapi.yaml"))) {
      return Documents.parseOne(
          new SourceText("openapi.yaml", new String(in.readAllBytes(), UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
