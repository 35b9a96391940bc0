package dev.understudy.bench.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GoogleapisSampleTest {
  @Test
  void sampleEqualsProtocs(@TempDir Path scratch) throws Exception {
    Path protoc = Tools.projectRoot().resolve("engine/target/protoc/protoc.exe");
    assumeTrue(Files.exists(protoc), "Maven has no protoc for this platform");
    Tools.program("sh");
    Path npmPackage = Tools.npmPackage("google-proto-files");
    List<String> all = Googleapis.namesIn(npmPackage);
    // protobuf's own files use the most of the language, so all of them are in.
    List<String> sample =
        IntStream.range(0, all.size())
            .filter(i -> i % 40 == 0 || all.get(i).startsWith("google/protobuf/"))
            .mapToObj(all::get)
            .toList();

    Googleapis.Parity parity = new Googleapis(protoc, npmPackage, sample).compare(scratch);

    assertThat(parity.files()).isGreaterThan(500);
    assertThat(parity.different()).isEmpty();
  }
}
