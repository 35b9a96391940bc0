package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** However an editor saved a stub file, it gives the same answers. */
class FilesAsSavedTest {
  private static final String CLEAN =
      """
      One:
        - when: {color: RED}
          error: {code: NOT_FOUND}
        - reply:
            text: |
              caf\u00e9
              ${request.id}
      """;

  @AutoClose static Stage stage = Lab.stage();

  static Stream<Arguments> files() {
    return Stream.of(
        Arguments.of("mark.yaml", "\ufeff" + CLEAN, "UTF-8"),
        Arguments.of("notepad.yaml", "\ufeff" + CLEAN.replace("\n", "\r\n"), "UTF-16LE"),
        Arguments.of("no mark.yaml", CLEAN, "UTF-16BE"),
        Arguments.of("ansi.YML", CLEAN.replace("\n", "\r\n"), "windows-1252"),
        Arguments.of(
            "case.yaml", CLEAN.replace("RED", "Red").replace("NOT_FOUND", "not_found"), "UTF-8"),
        Arguments.of(
            "documents.yaml",
            "---\n" + CLEAN.replace("  - reply:", "---\n---\nOne:\n  - reply:") + "...\n",
            "UTF-8"),
        Arguments.of(
            "anchors.yaml",
            "x-missing: &missing {error: NOT_FOUND}\n"
                + CLEAN.replace("error: {code: NOT_FOUND}", "<<: *missing"),
            "UTF-8"),
        Arguments.of(
            "comments.JSON",
            """
            { // line
            \t"$schema": "stubs.schema.json",
            \t"One": [{"when": {"color": "RED"}, "error": {"code": 5,},}, /* block */
            \t\t{"reply": {"text": "caf\\u00e9\\n${request.id}\\n"}},],
            }""",
            "UTF-8"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("files")
  void givesTheSameAnswers(String name, String text, String encoding) throws IOException {
    TestClient client = stage.serve("");
    stage.reload(stage.schema, SourceText.decode(name, text.getBytes(encoding), new Problems()));

    assertThat(client.call("One", "{color: RED}").code()).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(client.call("One", "{id: 1}").reply()).isEqualTo("{'text':'caf\u00e9\\n1\\n'}");
  }
}
