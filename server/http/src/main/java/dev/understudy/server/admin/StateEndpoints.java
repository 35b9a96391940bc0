package dev.understudy.server.admin;

import static dev.understudy.server.admin.Endpoint.SCOPE;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.state.Change;
import dev.understudy.state.State;
import dev.understudy.stubs.library.Scenarios;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code /scenarios}, {@code /state} and {@code /resources}: three views of a scope's state. */
record StateEndpoints(Administered server, Workers workers) {
  private static final String SCRIPT_TABLE = "script";

  List<Endpoint> all() {
    return List.of(
        Endpoint.of("GET /scenarios", this::scenarios, SCOPE),
        Endpoint.of("PUT /scenarios/{name}", this::moveScenario, SCOPE),
        Endpoint.of("GET /state", query -> list(query, SCRIPT_TABLE), SCOPE),
        Endpoint.of("GET /state/{key}", query -> get(query, SCRIPT_TABLE), SCOPE),
        Endpoint.of(
            "PUT /state/{key}",
            query -> put(query, SCRIPT_TABLE, Documents.toJson(query.document())),
            SCOPE),
        Endpoint.of("DELETE /state/{key}", query -> put(query, SCRIPT_TABLE, null), SCOPE),
        Endpoint.of("GET /resources/{type}/{key}", query -> get(query, records(query)), SCOPE),
        Endpoint.of("GET /resources/{type}", query -> list(query, records(query)), SCOPE),
        Endpoint.of("PUT /resources/{type}/{key}", this::putRecord, SCOPE),
        Endpoint.of(
            "DELETE /resources/{type}/{key}", query -> put(query, records(query), null), SCOPE));
  }

  private Reply scenarios(Query query) {
    server.control().refresh();
    return Reply.ok(
        Json.object("scenarios", Scenarios.list(server.stubs().list(query.scope()), state(query))));
  }

  private Reply moveScenario(Query query) {
    Node.Mapping body = Nodes.asMapping(query.document(), "the body");
    Node state = body.get("state");
    if (state == null || body.entries().size() > 1) {
      throw new InvalidInputException(body.position(), "send only a state: {\"state\": \"paid\"}");
    }
    state(query)
        .apply(List.of(Scenarios.move(query.variable(0), Nodes.asText(state, "state"))))
        .join();
    return Reply.done();
  }

  private Reply list(Query query, String table) {
    Map<String, String> entries = state(query).list(table).join();
    return new LongReply(
        workers,
        "entries",
        entries.entrySet().stream()
            .map(
                entry -> Json.object("key", entry.getKey(), "value", Json.parse(entry.getValue()))),
        Json.object("total", entries.size()));
  }

  private Reply get(Query query, String table) {
    String value = state(query).get(table, key(query)).join();
    return value == null
        ? Reply.error(404, "this scope has nothing under \"" + key(query) + "\"")
        : Reply.ok(Json.parse(value));
  }

  private Reply put(Query query, String table, @Nullable String value) {
    state(query).apply(List.of(new Change.Put(table, key(query), value))).join();
    return Reply.done();
  }

  private Reply putRecord(Query query) {
    Schema schema = server.schema();
    DynamicMessage record = new MessageReader(schema).read(query.document(), type(schema, query));
    return put(query, records(query), new MessagePrinter(schema).withProtoNames().toJson(record));
  }

  private String records(Query query) {
    return "resource:" + type(server.schema(), query).getFullName();
  }

  private static Descriptor type(Schema schema, Query query) {
    try {
      return schema.message(query.variable(0));
    } catch (IllegalArgumentException e) {
      throw new Refusal(404, String.valueOf(e.getMessage()));
    }
  }

  private State state(Query query) {
    return server.engine().state().scope(query.scope());
  }

  private static String key(Query query) {
    return query.variable(query.variables().size() - 1);
  }
}
