package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the Dockerfile runs, without Docker. */
class ImageTest {
  private static final Path HEALTH =
      Tools.projectRoot().resolve("server/src/main/dist/bin/understudy-health");

  @TempDir Path folder;

  private ServerProcess run(Map<String, String> variables) throws IOException {
    String recipe = Files.readString(Tools.projectRoot().resolve("Dockerfile"));
    assertThat(recipe).contains("CMD [\"" + HEALTH.getFileName() + "\"]");
    ProcessBuilder server =
        ServerProcess.command(
            folder,
            (Object[]) recipe.replaceFirst("(?s).*\nCMD \\[\"(.*)\"].*", "$1").split("\", \""));
    Pattern.compile("(UNDERSTUDY_\\w+)=(\\S+)")
        .matcher(recipe)
        .results()
        .forEach(each -> server.environment().put(each.group(1), each.group(2)));
    server.environment().putAll(Map.of("UNDERSTUDY_HOST", "127.0.0.1", "UNDERSTUDY_PORT", "0"));
    server.environment().putAll(variables);
    return new ServerProcess(server);
  }

  private String title(Map<String, String> variables) throws IOException {
    try (ServerProcess server = run(variables);
        TestClient client = server.client()) {
      return client.call("Get", "{}").reply();
    }
  }

  @Test
  void servesItsWholeFolderOnlyWhenNoPathsAreGiven() throws IOException {
    Sample.write(folder, "live/books.proto", Sample.PROTO);
    Sample.write(folder, "live/m.yaml", Sample.replying("real"));
    Sample.write(folder, "drafts/m.yaml", Sample.replying("draft"));

    assertThat(title(Map.of())).contains("draft");
    assertThat(title(Map.of("UNDERSTUDY_PATHS", "live"))).contains("real");
    Sample.write(folder, "understudy.yaml", "paths: [live]");
    assertThat(title(Map.of())).contains("real");
  }

  @Test
  void isHealthyOnlyWhileTheServerIsReady() throws Exception {
    Sample.write(folder, "books.proto", Sample.PROTO);
    Sample.write(folder, "m.yaml", "Get: {delay: 1h, reply: {}}");
    try (ServerProcess server = run(Map.of("UNDERSTUDY_SHUTDOWN_GRACE", "1m"));
        TestClient client = server.client()) {
      assertThat(health(server.httpPort(), server.port())).isEqualTo(new Command(0, "", ""));
      assertThat(health(Daemon.freePort(), server.port()).exitCode()).isZero();

      client.open("Get").send("{}").halfClose();
      client.call("grpc.health.v1.Health/Check", "{}").reply();
      server.terminate();
      await()
          .untilAsserted(
              () ->
                  assertThat(health(server.httpPort(), server.port()).err())
                      .contains("/healthz gives 503"));

      server.kill();
      assertThat(health(server.httpPort(), server.port()).exitCode()).isEqualTo(1);
    }
  }

  private static Command health(int httpPort, int grpcPort) {
    ProcessBuilder check = new ProcessBuilder(Tools.program("bash").toString(), HEALTH.toString());
    check
        .environment()
        .putAll(Map.of("UNDERSTUDY_HTTP_PORT", "" + httpPort, "UNDERSTUDY_PORT", "" + grpcPort));
    return Command.run(check, "");
  }
}
