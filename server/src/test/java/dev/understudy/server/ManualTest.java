package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualTest {
  private static final Path ROOT = Tools.projectRoot();
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      String prose = Files.readString(page).replaceAll("(?s)```.*?```|`[^`\n]*`", "");
      for (MatchResult link : LINK.matcher(prose).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || !(link.group(2).isEmpty() || anchors(target).contains(link.group(2)))) {
          broken.add(page.getFileName() + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    assertThat(pages().stream().skip(1).map(page -> "(docs/" + page.getFileName() + ")"))
        .allSatisfy(link -> assertThat(Page.read("README.md").text()).contains(link));
  }

  @Test
  void theReadmesStubsAreThoseOfTheExample() {
    assertThat(Page.read("scripts/greeter.yaml").text())
        .contains(Page.read("README.md").block("yaml", "SayHello"));
  }

  @Test
  void theArchitecturePagesHandlerEchoes(@TempDir Path folder) {
    String program =
        """
        import dev.understudy.call.*; import dev.understudy.engine.*; import dev.understudy.grpc.*;
        import dev.understudy.routing.*; import dev.understudy.schema.*; import io.grpc.Status;
        class Example {
          static Schema schema = new SchemaLoader().text("echo.proto",
              "service Echo { rpc Say(M) returns (M); } message M { optional string text = 1; }").load();
          public static void main(String[] args) throws Exception { %s }
          static void use(java.net.InetSocketAddress address) {
            try (var client = dev.understudy.testing.TestClient.connect(address.getPort(), schema.files())) {
              System.out.print(client.call("Say", "{text: hi}").reply());
            }
          }
        }
        """;
    Sample.write(
        folder,
        "Example.java",
        program.formatted(Page.read("docs/architecture.md").block("java", "Handler")));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");

    Command run =
        Command.run(
            folder,
            java,
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            "Example.java");

    assertThat(run.successfulOutput()).isEqualTo("{'text':'hi'}");
  }

  /** The README, then the rest. */
  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(ROOT.resolve("README.md")),
              docs.filter(file -> file.toString().endsWith(".md")))
          .toList();
    }
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(
            line ->
                line.replaceFirst("#+ ", "")
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\w -]", "")
                    .replace(' ', '-'))
        .toList();
  }
}
