package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.fileNames;
import static dev.understudy.schema.Fixtures.serviceNames;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding imports in folders, mostly with no import root given. */
class FoldersTest {
  private static final String MONEY = "package shop.type; message Money { int64 cents = 1; }";
  private static final String ORDERS =
      """
      package shop.v1; import "shop/type/money.proto";
      service Orders { rpc Total(shop.type.Money) returns (shop.type.Money); }
      """;

  private final Tree tree;

  FoldersTest(@TempDir Path folder) {
    tree = new Tree(folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "api", "api/shop", "api/shop/v1", "api/shop/v1/orders.proto"})
  void namesAreTheSameFromAnyStartingPoint(String given) {
    tree.proto("api/shop/type/money.proto", MONEY);
    tree.proto("api/shop/v1/orders.proto", ORDERS);

    assertThat(fileNames(tree.load(given)))
        .containsExactly("shop/type/money.proto", "shop/v1/orders.proto");
  }

  @ParameterizedTest
  @CsvSource({"deps/acme/src, ''", "third_party, api", "vendor, api", "api/third_party, api/shop"})
  void importsAreFoundInVendoredTrees(String vendored, String given) {
    tree.proto(vendored + "/shop/type/money.proto", MONEY);
    tree.proto("api/shop/v1/orders.proto", ORDERS);

    assertThat(fileNames(tree.load(given)))
        .containsExactly("shop/type/money.proto", "shop/v1/orders.proto");
  }

  @Test
  void importRootsAreTriedInOrderAndOnlyImportsAreReadFromThem() {
    tree.proto("first/shop/type/money.proto", MONEY);
    tree.file("first/unused.proto", "broken");
    tree.file("second/shop/type/money.proto", "broken");
    tree.file("api/shop/type/money.proto", "broken");
    tree.proto("api/shop/v1/orders.proto", ORDERS);

    SchemaLoader loader =
        tree.loader("api/shop/v1")
            .importRoot(tree.root().resolve("first"))
            .importRoot(tree.root().resolve("second"));

    assertThat(serviceNames(loader.load())).containsExactly("shop.v1.Orders");
  }

  @Test
  void bufWorkspaceV1GivesTheRoots() {
    tree.file("buf.work.yaml", "version: v1\ndirectories: [apis, libs/money]");
    tree.file("apis/buf.yaml", "version: v1\nbuild: {excludes: [drafts]}");
    tree.file("libs/money/buf.yaml", "version: v1");

    assertBufLayoutLoads();
  }

  @Test
  void bufModulesV2GiveTheRoots() {
    tree.file(
        "buf.yaml",
        "version: v2\nmodules: [{path: apis, excludes: [apis/drafts]}, {path: libs/money}]");

    assertBufLayoutLoads();
  }

  private void assertBufLayoutLoads() {
    tree.proto("libs/money/shop/type/money.proto", MONEY);
    tree.proto("apis/not/its/package/orders.proto", ORDERS);
    tree.file("apis/drafts/draft.proto", "broken");

    for (String given : List.of("", "apis", "apis/not/its/package/orders.proto")) {
      assertThat(fileNames(tree.load(given)))
          .containsExactly("shop/type/money.proto", "not/its/package/orders.proto");
    }
  }

  @Test
  void brokenBufFileIsOnlyNoted() {
    tree.file("buf.yaml", "modules: [");
    tree.proto("money.proto", MONEY);

    assertThat(tree.notes("")).singleElement().asString().contains("not used for import roots");
  }

  @Test
  void fileReachedInManyWaysIsOneFile() throws IOException {
    Path money = tree.proto("api/shop/type/money.proto", MONEY);
    tree.proto(
        "api/shop/type/price.proto", "import 'money.proto'; message P { shop.type.Money m = 1; }");
    tree.proto("api/shop/v1/orders.proto", ORDERS);
    tree.proto("copy/shop/type/money.proto", "// A vendored copy.\n" + MONEY);
    Files.createSymbolicLink(tree.root().resolve("api/loop"), tree.root());
    Files.createSymbolicLink(tree.root().resolve("alias.proto"), money);

    Schema schema = tree.load("api", "api/shop/../shop/type/money.proto", "", "alias.proto");

    assertThat(schema.files()).filteredOn(file -> file.getPackage().equals("shop.type")).hasSize(1);
    assertThat(schema.findMessage("P").getFields().get(0).getMessageType())
        .isSameAs(schema.method("Total").getInputType());
  }

  @Test
  void unrelatedFoldersEachKeepTheirOwnCommonProto() {
    for (String team : List.of("billing", "search")) {
      tree.proto(team + "/common.proto", "package " + team + "x; message Id {}");
      tree.proto(
          team + "/api.proto",
          "package "
              + team
              + "x; import 'common.proto'; service Api { rpc Get(Id) returns (Id); }");
    }

    for (Schema schema : List.of(tree.load(""), tree.load("billing", "search"))) {
      assertThat(schema.method("billingx.Api/Get").getInputType().getFile().getName())
          .isEqualTo("billing/common.proto");
      assertThat(schema.method("searchx.Api/Get").getInputType().getFile().getName())
          .isEqualTo("search/common.proto");
    }
  }

  @Test
  void twinsThatDeclareOneNameDifferentlySayWhatToDo() {
    tree.proto("a/common.proto", "message Id { string value = 1; }");
    tree.proto("b/common.proto", "message Id { int64 value = 1; }");

    assertThat(tree.problems("a", "b"))
        .containsExactly(
            "b/common.proto:2:9: \"Id\" is already declared at a/common.proto:2:9; a server can have only one of each name, so leave out one file, give the files different packages, or serve them from separate servers");
  }

  @Test
  void importThatFitsTwoFilesIsNotGuessed() {
    tree.proto("a/common.proto", "package a; message Id {}");
    tree.proto("b/common.proto", "package b; message Id {}");
    tree.proto("c/api.proto", "import 'common.proto'; message M { b.Id id = 1; }");

    assertThat(tree.problems(""))
        .containsExactly(
            "c/api.proto:2:8: \"common.proto\" could be a/common.proto or b/common.proto; give the right one's root with -I");
    assertThat(Fixtures.problems(tree.loader("").importRoot(tree.root().resolve("b")))).isEmpty();
  }

  @Test
  void importRootOfOneTeamDoesNotTakeAnothersCommonProto() {
    for (String team : List.of("a", "b")) {
      tree.proto(team + "/common.proto", "package " + team + "; message Id {}");
      tree.proto(
          team + "/api.proto",
          "package " + team + "; import 'common.proto'; message M { Id id = 1; }");
    }

    SchemaLoader loader =
        tree.loader("a", "b")
            .importRoot(tree.root().resolve("a"))
            .importRoot(tree.root().resolve("b"));

    assertThat(loader.load().findMessage("b.M").getFields().get(0).getMessageType().getFullName())
        .isEqualTo("b.Id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "google/protobuf/timestamp",
        "google/protobuf/compiler/plugin",
        "google/protobuf/cpp_features",
        "google/protobuf/go_features",
        "google/protobuf/java_features",
        "google/api/annotations",
        "google/api/field_behavior",
        "google/api/httpbody",
        "google/rpc/error_details",
        "google/type/money",
        "google/longrunning/operations",
        "grpc/health/v1/health",
        "buf/validate/validate"
      })
  void commonImportsAreBundledAndAddNoServices(String name) {
    tree.proto("a.proto", "import '" + name + ".proto';");

    Schema schema = tree.load("");

    assertThat(schema.findFile("a.proto").getDependencies().get(0).getName())
        .isEqualTo(name + ".proto");
    assertThat(schema.services()).isEmpty();
  }

  @Test
  void usersCopyOfABundledFileWins() {
    tree.proto(
        "google/type/money.proto", "package google.type; message Money { string mine = 1; }");
    tree.proto(
        "health.proto",
        "package grpc.health.v1; message Mine {} service Health { rpc Check(Mine) returns (Mine); }");
    tree.proto("a.proto", "import 'google/type/money.proto';");

    Schema schema = tree.load("");

    assertThat(schema.findMessage("google.type.Money").findFieldByName("mine")).isNotNull();
    assertThat(schema.method("Health/Check").getInputType().getName()).isEqualTo("Mine");
    assertThat(schema.services()).isEmpty();
  }

  @Test
  void hiddenFoldersAndNodeModulesArePassedOver() {
    tree.proto("money.proto", MONEY);
    for (String name :
        List.of(".git/a.proto", "node_modules/a.proto", "._money.proto", "__MACOSX/a.proto")) {
      tree.file(name, "broken");
    }

    assertThat(fileNames(tree.load(""))).containsExactly("money.proto");
  }

  @Test
  void textCannotImportFromTheDisk() {
    Path money = tree.proto("money.proto", MONEY);

    for (String path :
        List.of(money.toString(), "../" + tree.root().getFileName() + "/money.proto")) {
      SchemaLoader loader =
          new SchemaLoader().importRoot(tree.root()).text("a.proto", "import '" + path + "';");
      assertThat(Fixtures.problems(loader))
          .singleElement()
          .asString()
          .contains("an import cannot be absolute");
    }
  }

  @Test
  void dependenciesIncludeImportsAndWhereTheyWereMissed() {
    Path orders = tree.proto("api/shop/v1/orders.proto", ORDERS);
    Set<Path> paths = new HashSet<>();

    assertThatThrownBy(() -> new SchemaLoader().path(orders).load(new Problems(), paths::add))
        .isInstanceOf(InvalidInputException.class);

    assertThat(paths)
        .contains(
            orders,
            tree.root().resolve("api/shop/type/money.proto"),
            tree.root().resolve("buf.yaml"));
  }
}
