package dev.understudy.server.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import dev.understudy.server.Cli;
import dev.understudy.server.ServerProcess;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The port as the command line sets it up, and the examples of its pages in the manual. */
class HttpPortTest {
  @TempDir Path folder;

  @Test
  void theManualsExamplesGiveWhatTheyShow() throws IOException {
    Tools.program("curl");
    Page rest = Page.read("docs/rest.md");
    Files.writeString(folder.resolve("library.proto"), rest.block("proto", "service"));
    Files.writeString(folder.resolve("library.yaml"), rest.block("yaml", "GetBook"));
    for (String example : List.of("protos/greeter.proto", "scripts/greeter.yaml")) {
      Files.copy(
          Tools.projectRoot().resolve(example), folder.resolve(Path.of(example).getFileName()));
    }

    try (ServerProcess server = ServerProcess.serve(folder, ".")) {
      List<String> examples =
          Stream.of(Page.read("docs/monitoring.md"), Page.read("docs/http.md"), rest)
              .flatMap(page -> page.blocks("console").stream())
              .flatMap(Splitter.on("$ ").omitEmptyStrings()::splitToStream)
              .toList();
      assertThat(examples).hasSizeGreaterThan(10);
      for (String example : examples) {
        String[] commandAndOutput = example.split("\n", 2);
        String command =
            commandAndOutput[0].replace("localhost:50080", "127.0.0.1:" + server.httpPort());
        assertThat(Command.run(folder, "sh", "-c", command).successfulOutput().strip())
            .as(command)
            .isEqualTo(commandAndOutput[1].strip());
      }
    }
  }

  @Test
  void mutualTlsGuardsBothVersionsOfHttp() {
    SelfSigned own = SelfSigned.create(folder, "server", "EC");
    try (ServerProcess server =
        ServerProcess.serve(
            folder,
            Web.FILES,
            "--tls-cert",
            own.certificate(),
            "--tls-key",
            own.key(),
            "--tls-client-ca",
            own.certificate())) {
      String target = "://127.0.0.1:" + server.httpPort() + "/v1/things/x";

      for (String version : List.of("1.1", "2")) {
        Command call =
            Web.curl(
                "--http" + version,
                "--cacert",
                own.certificate(),
                "--cert",
                own.certificate(),
                "--key",
                own.key(),
                "-w",
                " %{http_version}",
                "https" + target);
        assertThat(call.successfulOutput()).isEqualTo("{\"name\":\"x\"} " + version);
      }
      assertThat(Web.curl("--cacert", own.certificate(), "https" + target).exitCode()).isNotZero();
      assertThat(Web.curl("http" + target).out()).isEqualTo("this port has TLS; use https://\n");
      server.awaitLog("a connection to the HTTP port failed");
    }
  }

  @Test
  void shutdownLetsCallsFinishAndRefusesNewOnes() throws Exception {
    Files.writeString(folder.resolve("a.yaml"), "Change: {delay: 1h}");
    try (ServerProcess server =
        ServerProcess.serve(folder, Web.FILES, ".", "--shutdown-grace", "3s")) {
      String url = "http://127.0.0.1:" + server.httpPort();
      CompletableFuture<Web.Answer> endless =
          CompletableFuture.supplyAsync(() -> Web.send("POST", url + "/web.Echo/Change", "{}"));
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> Web.send("GET", url + "/metrics", "").text().contains("open_calls 1"));
      Stream<String> held = open(url, "hold");
      Stream<String> slow = open(url, "slow");

      server.terminate();

      String shuttingDown = "the server is shutting down";
      assertThat(held).last().asString().contains(shuttingDown);
      assertThat(Web.send("GET", url + "/healthz", "").summary()).isEqualTo("503 " + shuttingDown);
      assertThat(Web.send("POST", url + "/web.Echo/One", "{}").status()).isEqualTo(503);
      assertThat(slow).containsExactly("{\"text\":\"first\"}", "{\"text\":\"last\"}");
      assertThat(endless.get().summary()).startsWith("503 ").contains(shuttingDown);
      assertThat(server.awaitExit().exitCode()).isZero();
    }
  }

  @Test
  void noHttpLeavesTheAddressOutOfTheReadyLine() {
    try (ServerProcess server = ServerProcess.serve(folder, Web.FILES, "--no-http")) {
      assertThat(server.readyLine()).isEqualTo("understudy ready grpc=127.0.0.1:" + server.port());
    }
  }

  @Test
  void badSettingsSayWhatToDo() {
    Command taken = Cli.run("serve", Web.FILES, "--port", 0, "--http-port", Web.PORT);
    Command origin = Cli.run("serve", Web.FILES, "--cors-origin", "example.com/app");

    assertThat(taken.exitCode()).isEqualTo(1);
    assertThat(taken.err()).contains("the port is in use; choose another with --http-port");
    assertThat(origin.exitCode()).isEqualTo(2);
    assertThat(origin.err()).contains("use an origin such as https://app.example.com");
  }

  @Test
  void metricsCountBothPortsAndNoNameThatAClientMadeUp() throws Exception {
    String health = "{method=\"grpc.health.v1.Health/Check\"";
    int grpcPort = Web.SERVER.grpcAddress().getPort();
    try (TestClient client =
        TestClient.connect(grpcPort, Web.SERVER.engine().routes().schema().files())) {
      client.call("Health/Check", "{}");
      Web.send("POST", "/grpc.health.v1.Health/Check", "{}");
      Web.send("POST", "/made.Up/Name", "{}");
      client.open("Many").send("{text: hold}").halfClose().next();

      await()
          .untilAsserted(
              () ->
                  assertThat(Web.send("GET", "/metrics", "").text())
                      .contains(
                          "understudy_calls_total"
                              + health
                              + ",status=\"OK\",handler=\"built-in\"} 2\n",
                          "understudy_calls_total{method=\"unknown\",status=\"UNIMPLEMENTED\",handler=\"none\"}",
                          "# TYPE understudy_call_duration_seconds histogram\n",
                          "_bucket" + health + ",le=\"60\"} 2\n",
                          "_bucket" + health + ",le=\"+Inf\"} 2\n",
                          "_count" + health + "} 2\n",
                          "understudy_open_streams 1\n")
                      .doesNotContain("made.Up"));
    }
    await().until(() -> Web.send("GET", "/metrics", "").text().contains("open_streams 0\n"));
  }

  /** Returns once the stream has begun. */
  private static Stream<String> open(String url, String text) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url + "/web.Echo/Many"))
            .POST(HttpRequest.BodyPublishers.ofString("{\"text\": \"" + text + "\"}"))
            .build();
    return Web.CLIENT.send(request, HttpResponse.BodyHandlers.ofLines()).body();
  }
}
