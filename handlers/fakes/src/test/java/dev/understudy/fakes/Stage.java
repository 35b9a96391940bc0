package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.journal.Journal;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.state.StateStore;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A real server and client for one schema, whose routes each test replaces. */
final class Stage implements AutoCloseable {
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

  final Schema schema;
  final Engine engine;
  final TestClient client;
  private final GrpcServer server;

  Stage(Schema schema) {
    this(schema, StateStore.inMemory());
  }

  Stage(Schema schema, StateStore store) {
    this.schema = schema;
    engine = new Engine(Routes.builder(schema).build(), new Journal(), store);
    try {
      server = GrpcServer.builder(engine).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    List<FileDescriptor> files = new ArrayList<>(schema.files());
    files.add(schema.findFile("google/rpc/error_details.proto"));
    files.add(schema.findFile("google/protobuf/wrappers.proto"));
    client = TestClient.connect(server.address().getPort(), files);
  }

  static Schema resource(String name) {
    return new SchemaLoader()
        .classpath("dev/understudy/fakes/" + name, Stage.class.getClassLoader())
        .load();
  }

  static Schema text(String source) {
    return new SchemaLoader().text("test.proto", source).load();
  }

  static Node yaml(String text) {
    return Documents.parseOne(new SourceText("understudy.yaml", text));
  }

  /** Starts afresh with other routes. */
  Stage serve(Consumer<Routes.Builder> routes) {
    Routes.Builder builder = Routes.builder(schema);
    routes.accept(builder);
    engine.replaceRoutes(builder.build());
    engine.state().resetAll().join();
    return this;
  }

  Stage serve(FakeData data) {
    return serve(routes -> routes.fallback(data.responder(schema)));
  }

  Stage serve(Crud crud) {
    Problems problems = new Problems();
    serve(routes -> crud.addTo(routes, problems));
    problems.throwIfAny();
    return this;
  }

  Outcome call(String method, String... requests) {
    return client.call(Schema.nameOf(schema.method(method)), requests);
  }

  /** The one reply of a call, as text. */
  String reply(String method, String request) {
    return call(method, request).reply();
  }

  /** The one reply of a call, as a tree. */
  JsonNode tree(String method, String... requests) {
    Outcome outcome = call(method, requests);
    assertThat(outcome.status().isOk()).as(outcome.error()).isTrue();
    return trees(outcome).get(0);
  }

  /** Not from the outcome's own text, in which an apostrophe would pass for a quote. */
  static List<JsonNode> trees(Outcome outcome) {
    List<JsonNode> trees = new ArrayList<>();
    try {
      for (ByteString reply : outcome.replyBytes()) {
        trees.add(
            JSON.readTree(
                JsonFormat.printer()
                    .usingTypeRegistry(outcome.types())
                    .preservingProtoFieldNames()
                    .print(DynamicMessage.parseFrom(outcome.replyType(), reply))));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return trees;
  }

  /** One field of each item of a list. */
  static List<String> each(Iterable<JsonNode> items, String field) {
    List<String> values = new ArrayList<>();
    items.forEach(item -> values.add(item.path(field).asText()));
    return values;
  }

  /** What a listing shows for a method. */
  String describe(String method) {
    Routes routes = engine.routes();
    return String.join("", routes.describe(schema.method(method)))
        + String.join("", routes.excuses(schema.method(method)));
  }

  @Override
  public void close() {
    client.close();
    engine.close();
    server.close();
  }
}
