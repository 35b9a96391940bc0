package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/guide.md from top to bottom. */
class GuideTest {
  private static final Page PAGE = Page.read("docs/guide.md");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @TempDir Path folder;

  @Test
  void eachStepDoesWhatItSays() throws IOException {
    Files.createDirectories(folder.resolve("protos"));
    Files.createDirectories(folder.resolve("mocks"));
    Files.writeString(folder.resolve("protos/orders.proto"), PAGE.block("proto", "service Orders"));
    List<Object> serve = words(PAGE.block("sh", "understudy serve"), 0);
    try (ChildServer server =
        new ChildServer(ChildServer.serving(folder, serve.subList(1, serve.size()).toArray()))) {
      assertThat(
              run(PAGE.block("console", "{id: 1}").lines().findFirst().orElseThrow(), server.port())
                  .out())
          .matches(
              "\\{\"id\":\"1\",\"state\":\"(PACKED|SHIPPED)\",\"customerEmail\":\".+@example.+\"}\\s+");
      String stubs = PAGE.block("yaml", "GetOrder:");
      follow(stubs, PAGE.block("console", "{id: 7}"), server);
      follow(
          stubs.stripTrailing() + "\n" + PAGE.block("yaml", "NOT_FOUND"),
          PAGE.block("console", "{id: 404}"),
          server);
    }

    String test = PAGE.block("java", "verify");
    assertThat(runJava(test).successfulOutput()).isEmpty();
    assertThat(runJava(test.replaceFirst("id: 7", "id: 9")).err())
        .contains("id: expected 7, got 9");

    try (Understudy real = Understudy.builder().protos(folder.resolve("protos")).start()) {
      real.addStubs(
          "GetOrder: [{when: {id: 7}, reply: {id: 7, state: PACKED}}, {error: NOT_FOUND}]");
      Command contract = run(PAGE.block("sh", "understudy contract"), real.port());
      assertThat(contract.exitCode()).isEqualTo(1);
      assertThat(contract.out())
          .contains(PAGE.block("text", "expected"))
          .containsOnlyOnce("FAILED");
    }
  }

  private void follow(String stubs, String session, ChildServer server) throws IOException {
    Files.writeString(folder.resolve("mocks/orders.yaml"), stubs);
    List<String> lines = session.lines().toList();
    for (int i = 0; i < lines.size(); i += 2) {
      String command = lines.get(i);
      String shown = lines.get(i + 1);
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () -> {
                Command done = run(command, server.port());
                assertThat((done.out() + done.err()).strip()).isEqualTo(shown);
              });
    }
  }

  private Command run(String line, int port) {
    return Command.run(ChildServer.command(folder, words(line, port).toArray()), "");
  }

  /** The words after the command's name. */
  private static List<Object> words(String line, int port) {
    String arguments =
        line.replaceFirst(".*?understudy ", "").replaceFirst("localhost:\\d+", "127.0.0.1:" + port);
    return WORD.matcher(arguments)
        .results()
        .<Object>map((MatchResult word) -> word.group(word.group(1) != null ? 1 : 2))
        .toList();
  }

  private Command runJava(String body) throws IOException {
    Files.writeString(
        folder.resolve("Example.java"),
        "import dev.understudy.testkit.*; class Example { public static void main(String[] a) {\n"
            + body
            + "\n} }");
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    return Command.run(
        folder,
        java,
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        "Example.java");
  }
}
