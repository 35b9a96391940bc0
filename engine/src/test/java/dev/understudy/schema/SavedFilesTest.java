package dev.understudy.schema;

import static dev.understudy.schema.Fixtures.fileNames;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A .proto file means the same however it was saved. */
class SavedFilesTest {
  private static final String CLEAN =
      """
      syntax = "proto2";
      // Café crème, 5 €.
      message Drink {
        optional string name = 1 [default = "Café"]; // Naïve.
      }
      """;

  private final Tree tree;

  SavedFilesTest(@TempDir Path folder) {
    tree = new Tree(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16LE, false",
    "UTF-16BE, true",
    "windows-1252, false"
  })
  void encodingAndLineEndsChangeNothing(String charset, boolean marked) {
    FileDescriptorProto clean =
        new SchemaLoader().text("a.proto", CLEAN).load().findFile("a.proto").toProto();

    for (String lineEnd : List.of("\n", "\r\n", "\r")) {
      String text = (marked ? "\uFEFF" : "") + CLEAN.replace("\n", lineEnd);
      Path file = tree.root().resolve("a.proto");
      Fixtures.write(file, text.getBytes(Charset.forName(charset)));
      assertThat(tree.load("").findFile("a.proto").toProto()).isEqualTo(clean);

      Fixtures.write(
          file, text.replace("]; //", "]; Oops x = 2; //").getBytes(Charset.forName(charset)));
      assertThat(tree.problems(""))
          .isNotEmpty()
          .allMatch(problem -> problem.startsWith("a.proto:4:48: "));
    }
  }

  @Test
  void pathsMayHaveSpacesAccentsAndCapitals() {
    tree.file("Mes données/日本 語/drink (1).proto", CLEAN);
    tree.proto(
        "Mes données/MENU.PROTO", "import '日本 語/drink (1).proto'; message Menu { Drink d = 1; }");

    assertThat(fileNames(tree.load(""))).containsExactly("日本 語/drink (1).proto", "MENU.PROTO");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drink.PROTO", "Drink.proto", "DRINK.PROTO"})
  void importInAnotherLetterCaseFindsTheGivenFile(String saved) {
    tree.file("bar/" + saved, CLEAN);
    tree.proto("menu.proto", "import 'bar/drink.proto'; message Menu { Drink d = 1; }");

    assertThat(tree.load("").findMessage("Menu").getFields().get(0).getMessageType().getName())
        .isEqualTo("Drink");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\uFEFF", "\r\n", "// Nothing yet."})
  void emptyFileDeclaresNothing(String text) {
    tree.file("a.proto", text);

    assertThat(tree.load("").findFile("a.proto").toProto())
        .isEqualTo(FileDescriptorProto.newBuilder().setName("a.proto").build());
  }
}
