package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tables of files that are valid or not, with the problems that each must give. */
class RulesTest {
  @TempDir static Path folder;

  static List<RuleCase> cases() {
    return RuleCase.all();
  }

  static List<Path> validFiles() {
    return InputFiles.under(Fixtures.resource("valid"), new Problems()).stream()
        .map(InputFiles.Entry::path)
        .toList();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void givesTheListedProblems(RuleCase rule) {
    assertThat(Fixtures.problems(Fixtures.texts(rule.files())))
        .as(rule.line())
        .map(problem -> problem.replace("main.proto:", ""))
        .isEqualTo(rule.problems());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void agreesWithProtoc(RuleCase rule) throws IOException {
    new Protoc(folder).assertAgreesOn(rule.files());
  }

  @ParameterizedTest
  @MethodSource("validFiles")
  void validFileEqualsProtocs(Path file) throws IOException {
    assertThat(Fixtures.problems(new SchemaLoader().path(file))).isEmpty();
    new Protoc(folder).assertAgreesOn(Map.of("main.proto", Fixtures.read(file)));
  }
}
