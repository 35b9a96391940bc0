package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Makes every change to the published API show in review. */
class PublicApiTest {
  @ParameterizedTest
  @MethodSource("dev.understudy.testkit.Library#all")
  void theListingIsCurrent(Library library) throws Exception {
    Path file = library.folder().resolve("api.txt");
    String actual = ApiListing.of(library);
    if (System.getProperty("api.update") != null) {
      Files.writeString(file, actual);
    }

    assertThat(ApiListing.leaks(actual)).as("internal types in the public API").isEmpty();
    assertThat(file)
        .as("the public API of %s has changed; if that is meant, run .ci/update-api", library)
        .hasContent(actual);
  }

  @Test
  void aSignatureThatNamesAnInternalTypeIsALeak() {
    String listing =
        """
        final class dev.understudy.schema.Schema : dev.understudy.schema.MethodIndex
          List<dev.understudy.document.Node$Scalar> keys(dev.understudy.input.Problems...)
          dev.understudy.schema.internal.tree.FileDecl file(dev.understudy.call.Miss$Difference)
        """;

    assertThat(ApiListing.leaks(listing))
        .containsExactly(
            "dev.understudy.schema.MethodIndex",
            "dev.understudy.document.Node$Scalar",
            "dev.understudy.input.Problems",
            "dev.understudy.schema.internal.tree.FileDecl");
  }

  @Test
  void everyHandlerIsALibraryAndEveryLibraryIsInTheBom() throws IOException {
    String bom = Files.readString(Tools.projectRoot().resolve("bom/pom.xml"));
    List<Library> libraries = Library.all();

    try (Stream<Path> handlers = Files.list(Tools.projectRoot().resolve("handlers"))) {
      assertThat(libraries.stream().map(Library::folder)).containsAll(handlers.toList());
    }
    assertThat(libraries)
        .allSatisfy(library -> assertThat(bom).contains(">" + library.artifact() + "<"));
  }
}
