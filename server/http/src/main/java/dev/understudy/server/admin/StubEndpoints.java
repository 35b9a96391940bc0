package dev.understudy.server.admin;

import static dev.understudy.server.admin.Endpoint.ALL_SCOPES;
import static dev.understudy.server.admin.Endpoint.SCOPE;

import dev.understudy.document.Node;
import dev.understudy.stubs.model.StubInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code /stubs}. */
record StubEndpoints(Administered server, Workers workers) {
  /** Or adding many stubs one at a time would take time by the square of their number. */
  private static final int MAX_CHECKED_ON_CHANGE = 500;

  List<Endpoint> all() {
    return List.of(
        Endpoint.of("GET /stubs", this::list, SCOPE, ALL_SCOPES, "method"),
        Endpoint.of("POST /stubs", this::add, SCOPE, "source", "line"),
        Endpoint.of("DELETE /stubs", this::clear, SCOPE, ALL_SCOPES),
        Endpoint.of("GET /stubs/{id}", query -> Reply.ok(describe(find(query))), SCOPE),
        Endpoint.of("PUT /stubs/{id}", this::replace, SCOPE, "source", "line"),
        Endpoint.of("DELETE /stubs/{id}", this::remove, SCOPE));
  }

  private Reply list(Query query) {
    server.control().refresh();
    String scope = query.scopeOrAll();
    String method = query.method(server.schema());
    List<StubInfo> stubs =
        (scope == null ? server.stubs().listAll() : server.stubs().list(scope))
            .stream().filter(stub -> method == null || stub.covers(method)).toList();
    List<String> scopes =
        scope != null
            ? List.of(scope)
            : stubs.stream().filter(StubInfo::added).map(StubInfo::scope).distinct().toList();
    return new LongReply(
        workers,
        "stubs",
        stubs.stream().map(this::describe),
        withWarnings(Json.object("total", stubs.size()), scopes));
  }

  private Reply add(Query query) {
    List<Node> documents = query.documents();
    if (documents.isEmpty()) {
      throw new Refusal(400, "the body is empty; send a stub document, as YAML or JSON");
    }
    return changed(server.control().addStubs(query.scope(), documents), query.scope());
  }

  private Reply replace(Query query) {
    String id = server.control().replaceStub(query.scope(), query.variable(0), query.document());
    return id == null ? notAdded(query) : changed(List.of(id), query.scope());
  }

  private Reply changed(List<String> ids, String scope) {
    boolean few = server.stubs().countAdded(scope) <= MAX_CHECKED_ON_CHANGE;
    return Reply.ok(withWarnings(Json.object("ids", ids), few ? List.of(scope) : List.of()));
  }

  private Map<String, @Nullable Object> withWarnings(
      Map<String, @Nullable Object> json, List<String> scopes) {
    List<String> warnings =
        scopes.stream().flatMap(scope -> server.control().stubWarnings(scope).stream()).toList();
    if (!warnings.isEmpty()) {
      json.put("warnings", warnings);
    }
    return json;
  }

  private Reply remove(Query query) {
    return server.control().removeStub(query.scope(), query.variable(0))
        ? Reply.done()
        : notAdded(query);
  }

  private Reply clear(Query query) {
    server.control().clearStubs(query.scopeOrAll());
    return Reply.done();
  }

  private Reply notAdded(Query query) {
    StubInfo stub = find(query);
    return Reply.error(
        409,
        stub.added()
            ? "this stub is shared; name no scope to change it"
            : "this stub is from " + stub.position().wholeLine() + "; change it there");
  }

  private StubInfo find(Query query) {
    server.control().refresh();
    String id = query.variable(0);
    return server.stubs().list(query.scope()).stream()
        .filter(stub -> stub.id().equals(id))
        .findFirst()
        .orElseThrow(() -> new Refusal(404, "this scope has no stub \"" + id + "\""));
  }

  private Object describe(StubInfo stub) {
    Map<String, @Nullable Object> json = Json.object("id", stub.id(), "method", stub.method());
    json.put("scope", stub.scope());
    json.put("added", stub.added());
    String misfit = server.stubs().whySetAside(stub);
    if (misfit != null) {
      json.put("setAside", misfit);
    }
    json.put("position", stub.position().wholeLine().toString());
    json.put("stub", Json.parse(stub.json()));
    json.put("yaml", server.stubs().toYaml(stub));
    return json;
  }
}
