package dev.understudy.server.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.server.ServerProcess;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract on a lone server, and what does not depend on where data is kept. */
class AdminApiTest extends AdminContract {
  @TempDir static Path root;
  private static Path served;
  @AutoClose private static ServerProcess server;
  @AutoClose private static TestClient shared;

  @BeforeAll
  static void start() throws IOException {
    served = Shop.writeTo(Files.createDirectory(root.resolve("served")));
    Path imports = Files.createDirectory(root.resolve("imports"));
    for (Path folder : List.of(root, imports)) {
      Files.writeString(folder.resolve("private.proto"), "syntax = 'proto3'; message Private {}");
    }
    server = ServerProcess.serve(root, "served", "-I", "imports", "--watch", "--quiet");
    shared = server.client();
  }

  @Override
  protected int adminPort() {
    return server.httpPort();
  }

  @Override
  protected TestClient sharedClient() {
    return shared;
  }

  @Test
  void previewsACallAndDraftsAStubForIt() {
    TestClient scoped = shared.withHeader("x-understudy-scope", admin.scope());
    scoped.call("Get", "{customer: '" + "x".repeat(300) + "'}");
    scoped.call("Get", "{customer: '" + "x".repeat(5000) + "'}");
    scoped.call("Get", "{id: 7}");
    JsonNode calls = admin.get("/calls?messages=preview").get("calls");
    assertThat(calls.findValuesAsText("preview"))
        .containsExactly(
            "{\"customer\":\"" + "x".repeat(187) + "...", "5003 bytes", "{\"id\":\"7\"}");
    assertThat(calls.findValues("requests")).isEmpty();

    admin.stub(admin.get("/calls/" + calls.at("/2/id") + "/stub").get("yaml").asText());
    assertThat(scoped.call("Get", "{id: 7}").code()).isEqualTo(Status.Code.OK);
    assertThat(scoped.call("Get", "{id: 8}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(admin.send("GET /calls/0/stub").error()).isEqualTo("404 the journal has no call 0");
  }

  @Test
  void describesServicesAndMethods() {
    JsonNode service = admin.get("/services").at("/services/0");
    assertThat(service.get("comment").asText()).isEqualTo("Takes orders.");
    assertThat(service.at("/methods/0/comment").asText()).isEqualTo("Finds one.");
    assertThat(service.at("/methods/1/answeredBy/0").asText()).isEqualTo("1 stub");

    JsonNode method = admin.get("/methods/shop.Orders/Get");
    assertThat(method.get("sampleRequest")).hasToString("{\"id\":\"0\",\"customer\":\"\"}");
    assertThat(method.at("/types/shop.GetRequest/fields/0/comment").asText())
        .isEqualTo("Which one.");
    assertThat(method.at("/types/shop.Order/fields/3/type").asText())
        .isEqualTo("map<string, shop.State>");
    assertThat(method.at("/types/shop.State/values/1").asText()).isEqualTo("SHIPPED");
    admin.stub("{\"Get\": {\"reply\": " + method.get("sampleResponse") + "}}");
    assertThat(client.call("Get", "{}").reply()).contains("1970-01-01");
    assertThat(admin.get("/health").get("grpcPort").asInt()).isEqualTo(server.port());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GET /stub                  | 404 there is no such route
          PUT /stubs                 | 405 use DELETE or GET or POST
          GET /calls?unmached=true   | 400 no parameter "unmached"; did you mean
          GET /calls?unmatched=yes   | 400 unmatched is "yes"; use false or true
          GET /calls?limit=-1        | 400 limit
          GET /calls?method=Gte      | 400
          GET /calls?scope=%0A       | 400 a scope's name
          GET /calls/x               | 404 "x" is not the number of a call
          GET /methods/Gte           | 404
          PUT /schemas/..%2Fx.proto  | 400 "../x.proto" is not an import name
          PUT /schemas/x.js          | 400 "x.js" is not an import name
          """)
  void refusesBadRequests(String route, String error) {
    assertThat(admin.send(route).error()).startsWith(error);
  }

  @Test
  void refusesALargeBodyWhetherOrNotItIsAnnounced() {
    byte[] body = new byte[Upload.MAX_BYTES + 1];
    for (HttpRequest.BodyPublisher publisher :
        List.of(
            HttpRequest.BodyPublishers.ofByteArray(body),
            HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))) {
      HttpResponse<String> response =
          admin.exchange("POST /stubs", publisher, HttpResponse.BodyHandlers.ofString());
      assertThat(response.statusCode()).isEqualTo(413);
      assertThat(response.body()).contains("16 MiB");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Get: {script: served/x.js}",
        "Get: {proxy: 'grpc://127.0.0.1:1'}",
        "Get: {replyFile: private.proto}",
        "Get: {reply: !include private.proto}",
        "Get: {reply: {$ref: private.proto}}",
        "Get: {reply: {note: \"${read('private.proto')}\"}}",
        "Get: {reply: !!java.io.File private.proto}",
        "paths: [private.proto]",
        "proxy: 'grpc://127.0.0.1:1'",
        "export default { Get() { return {}; } }"
      })
  void aStubCannotRunAScriptReadAFileOrNameAnUpstream(String document) {
    assertThat(admin.send("POST /stubs?source=x.js", document).error())
        .startsWith("400")
        .doesNotContain("message Private");
    assertThat(client.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void anAddedSchemaCannotImportFromTheDisk() {
    for (String name :
        List.of(
            "private.proto",
            "imports/private.proto",
            "../private.proto",
            root.resolve("private.proto").toString())) {
      String text = "syntax = 'proto3'; import '" + name + "'; message M { Private p = 1; }";
      assertThat(admin.send("PUT /schemas/served/m.proto", text).error())
          .startsWith("400 served/m.proto:1:");
    }
  }

  @Test
  void addedSchemasAndStubsSurviveAReload() throws IOException {
    admin
        .send(
            "PUT /schemas/late.proto",
            "syntax = 'proto3'; import 'shop.proto'; service Late { rpc Ask(shop.GetRequest) returns (shop.Order); }")
        .json();
    admin.stub("Ask: {reply: {note: late}}");

    Files.writeString(served.resolve("more.proto"), "syntax = 'proto3'; message More {}");
    server.awaitLog("reloaded: 2 services");

    assertThat(client.open("Late/Ask", Shop.get()).send("{}").finish().reply()).contains("late");
    admin.send("DELETE /schemas").assertDone();
  }

  @Test
  void aReaderThatStallsIsToldWhatItMissed() throws IOException {
    int calls = 300;
    String request = "{customer: '" + "x".repeat(100_000) + "'}";
    try (BufferedReader events = admin.events("")) {
      for (int i = 0; i < calls; i++) {
        client.call("Cancel", request);
      }
      int shown = 0;
      int missed = 0;
      while (shown + missed < calls) {
        String line = events.readLine();
        shown += line.equals("event: call") ? 1 : 0;
        missed +=
            line.startsWith("data: {\"count\"")
                ? Admin.parse(line.substring(6)).get("count").asInt()
                : 0;
      }
      assertThat(missed).isPositive();
      assertThat(shown + missed).isEqualTo(calls);
    }
    // Far more than a socket takes at once.
    assertThat(admin.get("/calls?limit=100").get("calls")).hasSize(100);
    admin.send("POST /reset").assertDone();
  }

  @Test
  void theOpenApiDocumentHasExactlyTheRoutes() {
    JsonNode document = admin.get("/openapi.json");
    List<String> described = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : document.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        if (!operation.getKey().equals("parameters")) {
          List<String> parameters = new ArrayList<>();
          for (JsonNode parameter : operation.getValue().path("parameters")) {
            JsonNode resolved = resolve(document, parameter);
            if (resolved.get("in").asText().equals("query")) {
              parameters.add(resolved.get("name").asText());
            }
          }
          described.add(
              operation.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey() + parameters);
        }
      }
    }

    assertThat(new AdminApi(new Administered(null, 0)).endpoints)
        .map(endpoint -> endpoint.method() + " " + endpoint.path() + endpoint.parameters())
        .containsExactlyInAnyOrderElementsOf(described);
  }

  @Test
  void repliesHaveTheFieldsThatTheOpenApiDocumentGives() {
    admin.stub(
        "{Get: {when: {id: 1}, scenario: {name: s, to: t}, reply: {}}, Watch: {reply: {}, hold: true}}");
    admin.send("PUT /state/k", "1").assertDone();
    client.call("Get", "{}");
    client.open("Watch").send("{}").halfClose().next();
    JsonNode document = admin.get("/openapi.json");

    for (String path :
        List.of(
            "/stubs",
            "/calls",
            "/streams",
            "/scenarios",
            "/state",
            "/schemas",
            "/services",
            "/methods/{method}",
            "/health")) {
      JsonNode schema =
          document.get("paths").get(path).at("/get/responses/200/content/application~1json/schema");
      assertFits(document, schema, admin.get(path.replace("{method}", "Get")), path);
    }
  }

  private static void assertFits(JsonNode document, JsonNode reference, JsonNode value, String at) {
    JsonNode schema = resolve(document, reference);
    assertThat(schema.isObject()).as("%s is described", at).isTrue();
    if (schema.has("type")) {
      String type =
          value.isIntegralNumber()
              ? "integer"
              : value.getNodeType().name().toLowerCase(Locale.ROOT);
      assertThat(schema.get("type").toString()).as(at).contains(type);
    }
    if (schema.has("items")) {
      value.forEach(item -> assertFits(document, schema.get("items"), item, at + "[]"));
    } else if (schema.has("properties") || schema.has("additionalProperties")) {
      for (Map.Entry<String, JsonNode> field : value.properties()) {
        JsonNode own =
            schema.has("properties")
                ? schema.get("properties").path(field.getKey())
                : schema.get("additionalProperties");
        assertFits(document, own, field.getValue(), at + "." + field.getKey());
      }
    }
  }

  private static JsonNode resolve(JsonNode document, JsonNode node) {
    return node.has("$ref") ? document.at(node.get("$ref").asText().substring(1)) : node;
  }
}
