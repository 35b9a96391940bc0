package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.fileNames;
import static dev.understudy.schema.Fixtures.proto3;
import static dev.understudy.schema.Fixtures.serviceNames;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Collections2;
import com.google.longrunning.Operation;
import com.google.longrunning.OperationsProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Descriptor sets, archives, the class path and generated classes. */
class BundlesTest {
  private static final String MONEY =
      proto3(
          "package shop; import 'google/protobuf/timestamp.proto'; message Money { google.protobuf.Timestamp at = 1; }");
  private static final String ORDERS =
      proto3(
          "package shop; import 'shop/money.proto';\n// Sells.\nservice Orders { rpc Total(Money) returns (Money); }");
  private static final List<String> NAMES =
      List.of("google/protobuf/timestamp.proto", "shop/money.proto", "shop/orders.proto");
  private static final Schema SHOP =
      new SchemaLoader().text("shop/money.proto", MONEY).text("shop/orders.proto", ORDERS).load();

  private final Tree tree;

  BundlesTest(@TempDir Path folder) {
    tree = new Tree(folder);
  }

  private static List<FileDescriptorProto> protos(List<String> names) {
    return new ArrayList<>(names.stream().map(name -> SHOP.findFile(name).toProto()).toList());
  }

  private static void assertIsShop(Schema schema) {
    assertThat(fileNames(schema)).isEqualTo(NAMES);
    assertThat(Fixtures.onTheWire(schema.findFile("shop/orders.proto")))
        .isEqualTo(Fixtures.onTheWire(SHOP.findFile("shop/orders.proto")));
    assertThat(serviceNames(schema)).containsExactly("shop.Orders");
  }

  @ParameterizedTest
  @ValueSource(strings = {"binpb", "pb", "desc", "dsc", "protoset", "BINPB"})
  void descriptorSetLoadsInAnyOrder(String extension) {
    for (List<FileDescriptorProto> order : Collections2.permutations(protos(NAMES))) {
      tree.descriptorSet("shop." + extension, order);
      assertIsShop(tree.load(""));
    }
  }

  @Test
  void descriptorSetTakesMissingImportsFromOtherSources() {
    tree.descriptorSet("orders.binpb", protos(List.of("shop/orders.proto")));
    tree.descriptorSet("money.binpb", protos(List.of("shop/money.proto")));
    tree.file("src/shop/money.proto", MONEY);

    assertIsShop(tree.load("orders.binpb", "money.binpb"));
    assertIsShop(tree.load("orders.binpb", "src"));
    assertThat(tree.problems("orders.binpb"))
        .containsExactly(
            "orders.binpb!/shop/orders.proto: cannot find the import \"shop/money.proto\" (tried the given files and the bundled imports); give that file too, or make the descriptor set with --include_imports");
  }

  @ParameterizedTest
  @MethodSource("dev.understudy.schema.RuleCase#valid")
  void descriptorsComeThroughASetUnchanged(RuleCase rule) {
    List<FileDescriptorProto> files =
        Fixtures.texts(rule.files()).load().files().stream().map(Fixtures::onTheWire).toList();
    tree.descriptorSet("all.binpb", files);

    assertThat(tree.load("").files()).map(FileDescriptor::toProto).isEqualTo(files);
  }

  @Test
  void bufImageLoads() {
    tree.file("src/shop/money.proto", MONEY);
    tree.file("src/shop/orders.proto", ORDERS);
    Command.run(
            tree.root(),
            Tools.npmProgram("@bufbuild/buf", "buf"),
            "build",
            "src",
            "-o",
            "image.binpb")
        .successfulOutput();

    Schema schema = tree.load("image.binpb");

    assertThat(fileNames(schema)).isEqualTo(NAMES);
    assertThat(schema.comment(schema.services().get(0))).isEqualTo("Sells.");
  }

  @Test
  void sourcesAndWhatWasBuiltFromThemAreOneSchema() throws IOException {
    tree.file("src/shop/money.proto", MONEY);
    tree.file("src/shop/orders.proto", ORDERS);
    tree.descriptorSet("build/shop.binpb", protos(NAMES));
    tree.descriptorSet("build/again.binpb", protos(NAMES));
    tree.zip("build/shop.jar", "shop/money.proto", MONEY, "shop/orders.proto", ORDERS);

    assertIsShop(tree.load(""));
    assertThat(tree.notes("")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"shop.jar, ''", "shop.zip, shop-main/proto/", "Shöp 1.ZIP, ''"})
  void archiveLoadsLikeAFolder(String name, String top) throws IOException {
    tree.zip(
        name, top + "shop/orders.proto", ORDERS, top + "shop/money.proto", MONEY, "A.class", "");

    assertIsShop(tree.load(name));
  }

  @Test
  void jarCanBeAnImportRoot() throws IOException {
    Path jar = tree.zip("money.jar", "shop/money.proto", MONEY, "unused.proto", "broken");
    tree.file("src/shop/orders.proto", ORDERS);

    assertIsShop(tree.loader("src").importRoot(jar).load());
    assertIsShop(tree.loader("src").path(tree.zip("b.jar", "shop/money.proto", MONEY)).load());
  }

  @Test
  void problemInAnArchiveShowsItsLine() throws IOException {
    tree.zip("a.jar", "a.proto", proto3("message M { Nope a = 1; }"));

    assertThatThrownBy(() -> tree.load("a.jar"))
        .hasMessageContainingAll(
            "a.jar!/a.proto:2:13: unknown type", "    message M { Nope a = 1; }");
  }

  @Test
  void wrongContentIsAnErrorIfNamedAndANoteIfOnlyFound() throws IOException {
    tree.file("model.pb", "not a descriptor set");
    tree.file("torn.jar", "not a zip");
    tree.file("torn.protoset", "");
    tree.zip("library.jar", "A.class", "");

    assertThat(tree.problems("model.pb", "torn.protoset", "torn.jar", "library.jar"))
        .map(problem -> problem.split("[:;]", -1)[1])
        .containsExactly(
            " this is not a descriptor set",
            " this is not a descriptor set",
            " this cannot be opened as a jar or zip",
            " this archive holds no .proto files or descriptor sets");
    assertThat(tree.notes(""))
        .singleElement()
        .asString()
        .contains("passed over 2 files", "model.pb, torn.jar");
  }

  @Test
  void classPathSpansFoldersAndJars() throws IOException {
    Path jar = tree.zip("money lib.jar", "shop/", "", "shop/money.proto", MONEY);
    tree.file("my classes/shop/orders.proto", ORDERS);
    URL[] urls = {tree.root().resolve("my classes").toUri().toURL(), jar.toUri().toURL()};

    try (URLClassLoader classes = new URLClassLoader(urls, null)) {
      for (String resource : List.of("shop", "/shop/", "shop/orders.proto")) {
        assertIsShop(new SchemaLoader().classpath(resource, classes).load());
      }
      assertThat(Fixtures.problems(new SchemaLoader().classpath("shp", classes)))
          .containsExactly(
              "classpath:shp: there is no such file or folder on the class path; check the name");
    }
  }

  @Test
  void generatedDescriptorsAreUsedAsTheyAre() {
    Schema schema =
        new SchemaLoader()
            .descriptor(OperationsProto.getDescriptor())
            .text(
                "a.proto",
                proto3(
                    "import 'google/longrunning/operations.proto'; message M { google.longrunning.Operation o = 1; }"))
            .load();

    assertThat(serviceNames(schema)).containsExactly("google.longrunning.Operations");
    assertThat(schema.findMessage("M").getFields().get(0).getMessageType())
        .isSameAs(Operation.getDescriptor());
  }

  @Test
  void textReplacesAFileOfAnExistingSchema() {
    Schema schema =
        new SchemaLoader()
            .schema(SHOP)
            .text("shop/money.proto", proto3("package shop; message Money { int64 cents = 1; }"))
            .load();

    assertThat(schema.method("Total").getInputType().findFieldByName("cents")).isNotNull();
  }
}
