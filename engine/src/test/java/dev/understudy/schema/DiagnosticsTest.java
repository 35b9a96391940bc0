package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a user reads when files on disk are wrong. RulesTest has the wording of each rule. */
class DiagnosticsTest {
  private final Tree tree;

  DiagnosticsTest(@TempDir Path folder) {
    tree = new Tree(folder);
  }

  @Test
  void oneRunShowsEveryProblemOfEveryFileWithItsLine() {
    Tree invalid = new Tree(Fixtures.resource("invalid"));

    Throwable refusal = catchThrowable(() -> invalid.load(""));

    assertThat(invalid.shorten(refusal.getMessage()) + "\n")
        .isEqualTo(Fixtures.read(Fixtures.resource("invalid.txt")));
  }

  @Test
  void missingImportListsTheRootsTriedAndHidesWhatFollowsFromIt() {
    tree.proto("api/a.proto", "import 'acme/money.proto'; message M { acme.Money m = 1; }");
    tree.file("lib/README", "");

    assertThat(Fixtures.problems(tree.loader("api").importRoot(tree.root().resolve("lib"))))
        .map(tree::shorten)
        .singleElement()
        .asString()
        .startsWith(
            "api/a.proto:2:8: cannot find the import \"acme/money.proto\" (tried lib, api, ., ")
        .endsWith(
            "the given files and the bundled imports); add the folder that it is under with -I");
  }

  @ParameterizedTest
  @CsvSource({
    "shop/mony.proto, shop/money.proto",
    "shop/money, shop/money.proto",
    "google/protobuf/timestmp.proto, google/protobuf/timestamp.proto"
  })
  void misspeltImportSuggestsTheName(String written, String meant) {
    tree.proto("shop/money.proto", "");
    tree.proto("a.proto", "import '" + written + "';");

    assertThat(tree.problems(""))
        .singleElement()
        .asString()
        .endsWith("did you mean \"" + meant + "\"?");
  }

  @Test
  void missingImportOfABufModuleSaysHowToFetchIt() {
    tree.file("buf.yaml", "version: v2\ndeps: [buf.build/acme/money]");
    tree.proto("a.proto", "import 'acme/money.proto';");

    assertThat(tree.problems("")).singleElement().asString().contains("buf export");
  }

  @Test
  void typeOfAnotherFileSuggestsTheImport() {
    tree.proto("shop/money.proto", "package shop; message Money {}");
    tree.proto("shop/order.proto", "package shop; message Order { Money total = 1; }");

    assertThat(tree.problems(""))
        .containsExactly(
            "shop/order.proto:2:31: unknown type \"Money\"; add import \"shop/money.proto\";");
  }

  @Test
  void cycleIsSpeltOut() {
    tree.proto("a.proto", "import 'b.proto';");
    tree.proto("b.proto", "import 'a.proto';");

    assertThat(tree.problems(""))
        .containsExactly(
            "b.proto:2:8: imports form a cycle: a.proto -> b.proto -> a.proto; move what the files share into a new one");
  }

  @Test
  void wrongPathsAreNamed() throws IOException {
    tree.file("notes.txt", "");
    Files.createDirectory(tree.root().resolve("api"));
    Files.createSymbolicLink(tree.root().resolve("api/a.proto"), tree.root().resolve("gone"));

    assertThat(tree.problems("nope", "notes.txt", "api"))
        .map(problem -> problem.split(";", -1)[0])
        .containsExactly(
            "nope: there is no such file or folder",
            "notes.txt: this kind of file is not known",
            "api/a.proto: this link leads to no file");
  }
}
