package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.proto3;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.google.protobuf.Descriptors.EnumDescriptor;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Input past a limit is refused, and large input within the limits loads. */
class LimitsTest {
  private static final int MANY = 50_000;

  private final Tree tree;

  LimitsTest(@TempDir Path folder) {
    tree = new Tree(folder);
  }

  private static String each(int count, IntFunction<String> text) {
    return IntStream.range(0, count).mapToObj(text).collect(joining());
  }

  static Stream<Arguments> pastALimit() {
    return Stream.of(
        arguments(
            "messages are nested more than 31 deep", "message M {".repeat(MANY) + "}".repeat(MANY)),
        arguments("messages are nested more than 31 deep", "message M {".repeat(MANY)),
        arguments(
            "messages are nested more than 31 deep",
            "message M {" + "optional group G = 1 {".repeat(MANY)),
        arguments(
            "nested more than 100 deep",
            "option (o) = " + "{a".repeat(MANY) + "}".repeat(MANY) + ";"),
        arguments(
            "nested more than 100 deep",
            "option (o) = {" + "a<".repeat(MANY) + ">".repeat(MANY) + "};"),
        arguments("nested more than 100 deep", "option a" + ".a".repeat(MANY) + " = 1;"),
        arguments("over the limit of 1000 characters", "message " + "M".repeat(1001) + " {}"),
        arguments("511 characters or 101 parts", "package a" + ".a".repeat(101) + ";"),
        arguments("over the limit of 2000000 words and marks", ";".repeat(2_000_001)),
        arguments("over the limit of 16 MiB", " ".repeat(16 << 20)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("pastALimit")
  void textPastALimitIsRefused(String problem, String body) {
    tree.proto("a.proto", body);

    assertThat(tree.problems("")).anyMatch(found -> found.contains(problem));
    assertThat(Fixtures.problems(new SchemaLoader().text("a.proto", proto3(body))))
        .anyMatch(found -> found.contains(problem));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{",
        "}",
        "(",
        "[",
        "<",
        "-",
        ".",
        "“",
        "9",
        "a.",
        "a ",
        "map<",
        "oneof o {",
        "extend M {",
        "enum E {",
        "service S {",
        "rpc R(M) returns (M) {",
        "Nope a = 1;",
        "import 'a';",
        "reserved 1;"
      })
  void longRunOfAnythingGivesAFewShortProblems(String piece) {
    for (String start :
        List.of(
            "",
            "message M { ",
            "service S { ",
            "option java_package = ",
            "message M { int32 a = ",
            "import 'google/api/annotations.proto'; service S { rpc R(M) returns (M) { option (google.api.http) = { additional_bindings: ")) {
      SchemaLoader loader =
          new SchemaLoader().text("a.proto", proto3(start + piece.repeat(MANY / 2) + " x = 1; }"));

      assertThat(Fixtures.problems(loader))
          .as(start)
          .hasSizeBetween(1, 51)
          .allMatch(problem -> problem.length() < 1500, "short");
    }
  }

  @Test
  void commentIsKeptAtTheDeepestLevel() {
    tree.proto(
        "a.proto", "message M {".repeat(31) + "enum E {\n// Deep.\nA = 0; }" + "}".repeat(31));

    Schema schema = tree.load("");

    EnumDescriptor type = schema.findMessage("M" + ".M".repeat(30)).getEnumTypes().get(0);
    assertThat(schema.comment(type.getValues().get(0))).isEqualTo("Deep.");
  }

  @Test
  void wideDeclarationsLoad() {
    tree.proto(
        "a.proto",
        "message M {"
            + each(10_000, i -> "int32 f%d = %d; reserved %d;".formatted(i, i + 1, 100_000 + i))
            + "}"
            + "enum E {"
            + each(10_000, i -> "V%d = %<d;".formatted(i))
            + "}");

    assertThat(tree.load("").findMessage("M").getFields()).hasSize(10_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 5_000})
  void importsMayBeChained500Deep(int imports) {
    SchemaLoader loader = new SchemaLoader().text(imports + ".proto", "");
    for (int i = 0; i < imports; i++) {
      loader.text(i + ".proto", "import '%d.proto';".formatted(i + 1));
    }

    List<String> problems = Fixtures.problems(loader);

    assertThat(problems.isEmpty()).isEqualTo(imports == 500);
    assertThat(problems).allMatch(problem -> problem.contains("chained over 500 deep"));
  }

  @Test
  void hugeDescriptorSetIsRefused() throws IOException {
    try (RandomAccessFile sparse =
        new RandomAccessFile(tree.root().resolve("a.binpb").toFile(), "rw")) {
      sparse.setLength((256 << 20) + 1);
    }

    assertThat(tree.problems("a.binpb"))
        .containsExactly("a.binpb: this is over the limit of 256 MiB; split it");
  }

  @Test
  void archiveThatUnpacksTooLargeIsRefused() throws IOException {
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(tree.root().resolve("a.zip")))) {
      zip.setLevel(1);
      for (int i = 0; i < 33; i++) {
        zip.putNextEntry(new ZipEntry(i + ".proto"));
        zip.write(new byte[8 << 20]);
      }
    }

    assertThat(tree.problems("a.zip"))
        .containsExactly("a.zip: its schema files unpack to over the limit of 256 MiB; split it");
  }
}
