package dev.understudy.server.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.server.ServerProcess;
import dev.understudy.testing.Browser;
import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class DashboardTest {
  private static final String TOKEN = "opening-night";
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  @TempDir static Path folder;
  @AutoClose private static volatile ServerProcess server;

  @BeforeAll
  static void start() throws IOException {
    Shop.writeTo(folder);
    Files.writeString(
        folder.resolve("more.yaml"),
        """
        Get:
          when: {id: 7}
          whenMetadata: {authorization: Bearer expected}
          reply: {note: seven}
        Watch: {reply: {note: first}, hold: true}
        """);
    server = serve(0);
  }

  private static ServerProcess serve(int httpPort) {
    return ServerProcess.serve(
        folder, ".", "--http-port", httpPort, "--admin-token", TOKEN, "--quiet");
  }

  @Test
  void walksFromAMissedCallToANewStubToAMatch() throws InterruptedException {
    int port = server.httpPort();
    Path cue = folder.resolve(".restart");
    ExecutorService stagehand = Executors.newSingleThreadExecutor();
    stagehand.execute(
        () -> {
          await().dontCatchUncaughtExceptions().forever().until(() -> Files.exists(cue));
          server.close();
          server = serve(port);
        });
    try {
      assertThat(Browser.run("dashboard.mjs", port, TOKEN, cue).lines())
          .containsExactly(
              "signs in",
              "explains a miss",
              "makes a stub that matches",
              "edits and deletes stubs",
              "tries a method",
              "pushes into a held stream",
              "works by keyboard",
              "keeps up with a flood",
              "reaches a held stream that the journal has dropped",
              "fits a narrow window",
              "recovers from a restart");
    } finally {
      // A restart that is under way must finish, or its server would never be closed.
      if (Files.exists(cue)) {
        stagehand.shutdown();
      } else {
        stagehand.shutdownNow();
      }
      stagehand.awaitTermination(1, TimeUnit.MINUTES);
    }
  }

  @Test
  void itsTypesCheck() {
    Path tsc = Tools.npmProgram("typescript", "tsc");
    String checked =
        Command.run(Tools.nodeFolder(), tsc, "-p", "dashboard.tsconfig.json", "--listFiles")
            .successfulOutput();
    assertThat(checked).contains("dashboard/main.js", "dashboard/calls/feed.js");
  }

  @Test
  void itNeverTurnsTextIntoMarkup() throws IOException {
    Path sources =
        Tools.projectRoot().resolve("server/http/src/main/resources/dev/understudy/server/admin");
    try (Stream<Path> files = Files.walk(sources)) {
      List<Path> scripts = files.filter(file -> file.toString().endsWith(".js")).toList();
      assertThat(scripts).isNotEmpty();
      for (Path script : scripts) {
        assertThat(script).content().doesNotContainPattern("(inner|outer|Adjacent|set)HTML");
      }
    }
  }

  @Test
  void thePageNeedsNoTokenAndAllowsNothingFromOutside() throws Exception {
    HttpResponse<String> page = get("/__admin/");
    assertThat(page.body()).contains("<title>Understudy</title>");
    assertThat(page.headers().firstValue("content-security-policy").orElseThrow())
        .contains("default-src 'none'", "frame-ancestors 'none'", "trusted-types 'none'")
        .doesNotContain("unsafe", "http");
    String tag = page.headers().firstValue("etag").orElseThrow();
    assertThat(get("/__admin/", "if-none-match", tag).statusCode()).isEqualTo(304);
    assertThat(get("/__admin").headers().firstValue("location")).hasValue("__admin/");
    assertThat(get("/__admin/", "origin", "http://other.test").statusCode()).isEqualTo(403);
    assertThat(server.log()).contains("Dashboard: http://127.0.0.1:" + server.httpPort());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"lost.js", "ui", "../openapi.yaml", "%2e%2e/Dashboard.class", "ui//dom.js"})
  void onlyItsOwnFilesAreServed(String path) throws Exception {
    assertThat(get("/__admin/" + path).statusCode()).isEqualTo(404);
  }

  private static HttpResponse<String> get(String path, String... headers) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.httpPort() + path));
    if (headers.length > 0) {
      request.headers(headers);
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
