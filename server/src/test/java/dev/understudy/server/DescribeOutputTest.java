package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code describe} will and will not write over. */
class DescribeOutputTest {
  @TempDir Path folder;
  private Path proto;

  @BeforeEach
  void writeSchema() {
    proto = Sample.write(folder, "books.proto", Sample.PROTO);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a.proto", "A.PROTO", "a.yaml", "understudy.yaml", "a.json", "a.js", "a.jar"})
  void neverASource(String name) throws IOException {
    Path source = Sample.write(folder, name, "mine");
    Path link = Files.createSymbolicLink(folder.resolve("out"), source);

    for (String flag : List.of("--descriptor-set", "--declarations")) {
      for (Path target : List.of(source, link)) {
        Command run = Cli.run("describe", flag, target, proto);

        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains(flag + " would write over " + target);
        assertThat(source).hasContent("mine");
      }
    }
  }

  @Test
  void aDescriptorSetOnlyIfItIsOfTheSameSchema() throws IOException {
    Path set = folder.resolve("set.binpb");
    Cli.run("describe", "--descriptor-set", set, proto).successfulOutput();
    Sample.write(
        folder,
        "books.proto",
        "syntax = 'proto3'; message M {} service Books { rpc Get(M) returns (M); }");
    Cli.run("describe", "--descriptor-set", set, proto).successfulOutput();
    byte[] written = Files.readAllBytes(set);
    Path other = Sample.write(folder, "other.proto", "syntax = 'proto3'; message Other {}");

    assertThat(Cli.run("describe", "--descriptor-set", set, other).err())
        .contains("that this schema lacks");
    Path both = folder.resolve("both.binpb");
    Path more =
        Sample.write(
            folder,
            "more.proto",
            "syntax = 'proto3'; message N {} service More { rpc Do(N) returns (N); }");
    Cli.run("describe", "--descriptor-set", both, proto, more).successfulOutput();
    assertThat(Cli.run("describe", "--descriptor-set", both, set).exitCode()).isEqualTo(2);
    assertThat(
            Cli.run("describe", "--descriptor-set", Sample.write(folder, "graph.pb", "mine"), proto)
                .err())
        .contains("no descriptor set");
    assertThat(Cli.run("describe", "--declarations", set, proto).exitCode()).isEqualTo(2);
    assertThat(set).hasBinaryContent(written);
  }
}
