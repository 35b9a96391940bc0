package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The manual's Java is quoted from the example project, which {@link ConsumerIT} runs. */
class PagesTest {
  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/testkit.md", "docs/fluent-api.md"})
  void quotesTheExampleProject(String page) throws IOException {
    StringBuilder sources = new StringBuilder();
    try (Stream<Path> files =
        Files.list(Tools.projectRoot().resolve("testkit/example/src/test/java/com/example/shop"))) {
      for (Path file : files.toList()) {
        sources.append(Files.readString(file));
      }
    }

    assertThat(Page.read(page).blocks("java"))
        .isNotEmpty()
        .allSatisfy(
            block ->
                assertThat(
                        sources
                            .toString()
                            .replaceAll("\\s", "")
                            .contains(block.replaceAll("\\s", "")))
                    .as(block)
                    .isTrue());
  }

  @Test
  void showsARealFailure() {
    try (Understudy server = Shop.builder().inProcess().start()) {
      server.stub("Get").reply("{}");
      Shop.client(server).call("Get", "{id: 8}");

      assertThatThrownBy(() -> server.verify("Get").when("{id: 7}").once())
          .hasMessage(Page.read("docs/fluent-api.md").block("", "nearest calls").strip());
    }
  }
}
