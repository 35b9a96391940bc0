package dev.understudy.server.admin;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.ServerProcess;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Runs the examples of docs/admin-api.md. */
class AdminPageTest {
  private final Page page = Page.read("docs/admin-api.md");

  @Test
  void theExamplesWork() {
    Tools.program("curl");
    try (ServerProcess server = ServerProcess.serve(Tools.projectRoot(), "protos/greeter.proto")) {
      Map<Boolean, List<String>> lines =
          page.block("console", "curl")
              .replace("localhost:50080", "localhost:" + server.httpPort())
              .lines()
              .collect(Collectors.partitioningBy(line -> line.startsWith("$ ")));
      String script =
          lines.get(true).stream().map(line -> line.substring(2) + "; echo\n").collect(joining());

      assertThat(
              Command.run(Tools.projectRoot(), Tools.program("bash"), "-c", script)
                  .successfulOutput()
                  .lines())
          .filteredOn(line -> !line.isEmpty())
          .isEqualTo(lines.get(false));
      Admin admin = new Admin(server.httpPort(), "");
      assertThat(page.block("yaml", "inOrder").split("---\n", -1))
          .extracting(claim -> admin.send("POST /verify", claim).json().get("passed").asBoolean())
          .containsExactly(false, false, true, true);
    }
  }
}
