package dev.understudy.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceTextTest {
  private final Problems notes = new Problems();

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyUnicodeFormGivesTheSameText(String charset) {
    for (String clean : List.of("# café\nname: 日本語 😀 \uFFFD\n", "名前: x\n", "{}", "")) {
      for (String mark : List.of("", "\uFEFF")) {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
          byte[] saved = (mark + clean.replace("\n", lineEnd)).getBytes(Charset.forName(charset));
          assertThat(SourceText.decode("a", saved, notes).text()).isEqualTo(clean);
        }
      }
    }
    assertThat(notes.notes()).isEmpty();
  }

  @Test
  void windows1252IsReadWithANote() {
    byte[] saved = "a: 1\r\nb: café €5".getBytes(Charset.forName("windows-1252"));

    assertThat(SourceText.decode("a.yaml", saved, notes).text()).isEqualTo("a: 1\nb: café €5");
    assertThat(notes.notes().toString()).contains("a.yaml:2: this is not UTF-8", "\"é\"");
  }

  @Test
  void otherCodePagesAreRefusedExceptInProtoFiles() {
    byte[] saved = "\n// Привет".getBytes(Charset.forName("windows-1251"));

    assertThatThrownBy(() -> SourceText.decode("a.yaml", saved, notes))
        .hasMessage("a.yaml:2: this is neither UTF-8 nor Windows-1252; save the file as UTF-8");
    assertThat(SourceText.decode("a.proto", saved, notes).text()).startsWith("\n// ");
    assertThat(notes.notes()).hasSize(1);
  }

  @Test
  void binaryDataIsRefused() {
    Random random = new Random(1);
    for (int i = 0; i < 50; i++) {
      byte[] noise = new byte[500 + i];
      random.nextBytes(noise);
      assertThatThrownBy(() -> SourceText.decode("a", noise, notes))
          .hasMessageStartingWith("a: this is binary data");
    }
  }

  @Test
  void unusableFilesGetOneSentence(@TempDir Path folder) throws IOException {
    Path big = Files.write(folder.resolve("big"), "12345".getBytes(UTF_8));

    assertThat(SourceText.read(big, 5, notes).text()).isEqualTo("12345");
    assertThatThrownBy(() -> SourceText.read(big, 4, notes))
        .hasMessage(big + ": the file is over the limit of 4 bytes; split it");
    assertThatThrownBy(() -> SourceText.read(folder, 4, notes))
        .hasMessage(folder + ": this is a folder; give a file");
    assertThatThrownBy(() -> SourceText.read(folder.resolve("gone"), 4, notes))
        .hasMessageEndingWith("gone: there is no such file; check the path");
  }

  @Test
  void theMarkerStaysUnderItsCharacter() {
    assertThat(new SourceText("a", "one\n\t\033x").problem(2, 3, "bad").excerpt())
        .isEqualTo("        <U+001B>x\n                ^");

    String wide = "a".repeat(5000) + "X" + "b".repeat(5000);
    List<String> lines =
        new SourceText("a", wide).problem(1, 5001, "bad").excerpt().lines().toList();
    assertThat(lines.get(0)).hasSizeLessThan(120).startsWith("    ...a").endsWith("b...");
    assertThat(lines.get(1).indexOf('^')).isEqualTo(lines.get(0).indexOf('X'));
  }
}
