package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.reading.StubFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ProblemsTest {
  @AutoClose static Stage stage = Lab.stage();

  /** The file alternates a line of stubs and, indented, what is wrong with it. */
  static Stream<Arguments> table() throws IOException {
    try (InputStream in = ProblemsTest.class.getResourceAsStream("problems.txt")) {
      List<String> lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
      return IntStream.range(0, lines.size() / 2)
          .mapToObj(i -> Arguments.of(lines.get(2 * i), lines.get(2 * i + 1).strip()));
    }
  }

  @ParameterizedTest
  @MethodSource("table")
  void namesThePlaceAndTheCause(String stubs, String problem) {
    assertThat(stage.problems(stubs)).containsExactly(problem);
  }

  @Test
  void fakeNamesTheModuleThatItNeeds() {
    assertThat(stage.problems("One: {fake: false}")).isEmpty();
    assertThat(stage.problems("One: {fake: true}"))
        .containsExactly(
            "1:13: \"fake\" needs fake data; add dev.understudy:understudy-fakes to the class path");
  }

  @Test
  void reportsEveryProblemInOneRun() {
    List<String> problems =
        stage.problems(
            """
        One:
          - when: {di: 1, count: x}
            reply: {txet: a, color: "${nope}"}
            delay: soon
          - error: NOPE
        Nope: {}
        """);

    assertThat(problems.stream().map(problem -> problem.substring(0, problem.indexOf(": "))))
        .containsExactlyInAnyOrder("2:12", "2:26", "3:13", "3:29", "4:12", "5:12", "6:1");
  }

  @Test
  void aFileInAFolderIsPassedOverOnlyIfNothingInItLooksLikeAStub() {
    assertThat(found("[{id: 1, name: Ann}]").notes())
        .singleElement()
        .asString()
        .contains("passed over");
    assertThat(found("services: {web: {image: nginx}}").hasErrors()).isFalse();
    assertThat(found("{{ not yaml").hasErrors()).isFalse();
    assertThat(
            List.of(
                "build: {sequence: [{when: {branch: main}, run: x}]}",
                "'*': {user: bob, pass: hunter}",
                "'*': {delay: 5, foo: 1}",
                "Docs/*: [{if: x, label: docs}]"))
        .allSatisfy(text -> assertThat(found(text).errors()).isEmpty());
    assertThat(List.of("'*': {headers: {a: b}, priority: 1}", "up: {early: true, pass: true}"))
        .allSatisfy(text -> assertThat(found(text).notes()).isEmpty());
    assertThat(found("'*': {eror: UNAVAILABLE}").hasErrors()).isTrue();

    assertThat(found("Onee: {reply: {}}").hasErrors()).isTrue();
    assertThat(found("One: {replay: {}}").hasErrors()).isTrue();
    assertThat(found("Lab/One: {reply: {").hasErrors()).isTrue();
  }

  private static Problems found(String text) {
    Problems problems = new Problems();
    new StubLibrary()
        .load(
            stage.schema,
            List.of(new StubFile(new SourceText("found.yaml", text), false)),
            problems);
    return problems;
  }
}
