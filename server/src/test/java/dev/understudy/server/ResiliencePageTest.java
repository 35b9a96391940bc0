package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.admin.Admin;
import dev.understudy.server.admin.AdminApi;
import dev.understudy.testing.Command;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.internal.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each example of the page on resilience with grpc-java and with grpc-js. */
@ParameterizedClass
@ValueSource(strings = {"grpc-java", "grpc-js"})
class ResiliencePageTest {
  private static final Page PAGE = Page.read("docs/resilience.md");

  @TempDir static Path folder;
  @AutoClose static ServerProcess real;
  @AutoClose static ServerProcess server;
  private static Admin admin;

  @Parameter String library;

  @BeforeAll
  static void start() {
    Sample.write(folder, "shop.proto", Page.read("docs/stubs.md").block("proto", "service Orders"));
    Sample.write(folder, "real.yaml", "Orders/Get: {reply: {note: real}}");
    real = ServerProcess.serve(folder, ".", "--quiet");
    server =
        ServerProcess.serve(
            folder, "shop.proto", "--proxy", "127.0.0.1:" + real.port(), "--seed", 1, "--quiet");
    admin = new Admin(server.httpPort(), "");
  }

  @BeforeEach
  void reset() {
    admin.send("POST /reset").assertDone();
  }

  @Test
  void aRetryPolicy() throws IOException {
    admin.stub(PAGE.block("yaml", "try ${attempt}"));

    assertThat(play("once", PAGE.block("json", "retryPolicy"))).containsExactly("try 3");
    assertThat(calls("status")).containsExactly("UNAVAILABLE", "UNAVAILABLE", "OK");

    admin.send("POST /reset?keepStubs=true").assertDone();
    assertThat(play("once", "{}")).containsExactly("UNAVAILABLE");
  }

  @Test
  void hedging() throws IOException {
    admin.stub(PAGE.block("yaml", "fault: hang"));

    assertThat(play("once", PAGE.block("json", "hedgingPolicy"))).containsExactly("copy 2");
    await()
        .untilAsserted(
            () -> assertThat(calls("cancelled")).containsExactlyInAnyOrder("true", "false"));
  }

  @Test
  void aDeadline() throws IOException {
    admin.stub(PAGE.block("yaml", "too late"));

    assertThat(play("hurried", "{}")).containsExactly("DEADLINE_EXCEEDED");
    assertThat(Double.parseDouble(calls("timeoutMs").get(0))).isBetween(1.0, 1600.0);
  }

  @Test
  void anOutage() throws IOException {
    assertThat(PAGE.block("sh", "outage"))
        .contains(
            "PUT localhost:50080" + AdminApi.ROOT + "/outage",
            "DELETE localhost:50080" + AdminApi.ROOT + "/outage");

    assertThat(play("outage", "{}")).containsExactly("real", "UNAVAILABLE", "real");
  }

  @Test
  void goAway() throws IOException {
    admin.stub(PAGE.block("yaml", "goaway"));

    assertThat(play("twice", "{}"))
        .containsExactly("last on this connection", "on a new connection");
    assertThat(calls("peer")).hasSize(2).doesNotHaveDuplicates();
  }

  @Test
  void anUploadRefusedHalfWay() throws IOException {
    admin.stub(PAGE.block("yaml", "early"));

    assertThat(play("upload", "{}")).containsExactly("INVALID_ARGUMENT: order 3 has no id");
  }

  @Test
  void aBadDayInFrontOfARealServer() throws IOException {
    admin.stub(PAGE.block("yaml", "p99"));

    List<String> outcomes = play("many", "{}");

    assertThat(outcomes).hasSize(400).containsOnly("real", "UNAVAILABLE");
    assertThat(Collections.frequency(outcomes, "UNAVAILABLE")).isBetween(10, 32);
    assertThat(calls("durationMs").stream().mapToDouble(Double::parseDouble).max().orElseThrow())
        .isGreaterThan(200);
  }

  private static List<String> calls(String key) {
    List<String> values = new ArrayList<>();
    admin.get("/calls").get("calls").forEach(call -> values.add(call.get(key).asText()));
    return values;
  }

  private List<String> play(String situation, String config) throws IOException {
    if (library.equals("grpc-js")) {
      Tools.npmPackage("@grpc/grpc-js");
      return Command.run(
              Tools.nodeFolder(),
              Tools.program("node"),
              "resilience.mjs",
              "127.0.0.1:" + server.port(),
              "http://127.0.0.1:" + server.httpPort() + AdminApi.ROOT,
              folder.resolve("shop.proto"),
              situation,
              config)
          .successfulOutput()
          .lines()
          .toList();
    }
    @SuppressWarnings("unchecked") // The config is a JSON object.
    Map<String, ?> parsed = (Map<String, ?>) JsonParser.parse(config);
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .defaultServiceConfig(parsed)
            .enableRetry()
            .build();
    try (TestClient client =
        new TestClient(
            channel,
            new SchemaLoader()
                .text("shop.proto", Files.readString(folder.resolve("shop.proto")))
                .load()
                .files())) {
      return switch (situation) {
        case "once" -> List.of(get(client));
        case "twice" -> List.of(get(client), get(client));
        case "hurried" ->
            List.of(
                get(
                    client.withOptions(
                        options -> options.withDeadlineAfter(1500, TimeUnit.MILLISECONDS))));
        case "many" ->
            Stream.generate(() -> client.open("Get").send("{}").halfClose())
                .limit(400)
                .toList()
                .stream()
                .map(call -> outcome(call.awaitEnd()))
                .toList();
        case "upload" ->
            List.of(
                client
                    .open("Import")
                    .send("{id: 1}")
                    .send("{id: 2}")
                    .send("{}")
                    .awaitEnd()
                    .error());
        default -> {
          String before = get(client);
          admin.send("PUT /outage").assertDone();
          String during = get(client);
          admin.send("DELETE /outage").assertDone();
          yield List.of(before, during, get(client.withOptions(CallOptions::withWaitForReady)));
        }
      };
    }
  }

  private static String get(TestClient client) {
    return outcome(client.call("Get", "{}"));
  }

  private static String outcome(Outcome outcome) {
    return outcome.status().isOk()
        ? Admin.parse(outcome.reply().replace('\'', '"')).get("note").asText()
        : outcome.code().name();
  }
}
