package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.understudy.stubs.reading.StubSource;
import dev.understudy.testing.Page;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the JSON Schema for editors to the format that the loader reads. */
class JsonSchemaTest {
  private static final String TEXT = Page.read("docs/stubs.schema.json").text();
  private static final com.networknt.schema.Schema SCHEMA =
      com.networknt.schema.SchemaRegistry.withDefaultDialect(
              com.networknt.schema.SpecificationVersion.DRAFT_7)
          .getSchema(TEXT);

  static Stream<String> examples() {
    return Stream.of("stubs", "matching", "templates", "calls", "resilience")
        .flatMap(page -> Page.read("docs/" + page + ".md").blocks("yaml").stream());
  }

  @ParameterizedTest
  @MethodSource("examples")
  void acceptsTheManualsExamples(String example) {
    assertThat(SCHEMA.validate(example, com.networknt.schema.InputFormat.YAML)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{replay: {}}",
        "{times: -1}",
        "{sequence: []}",
        "{sequence: [{times: 1}]}",
        "{sequence: [{fault: crash}]}",
        "{delay: {median: 1s}}",
        "{priority: high}",
        "{compress: zip}",
        "{chance: 2}",
        "{fault: crash}",
        "{delay: soon}",
        "{error: {message: a}}",
        "{error: NOT_THERE}",
        "{scenario: {name: a}}",
        "{stream: [{id: 1}]}",
        "{when: {id: {$in: 1}}}",
        "{headers: {a: {b: c}}}"
      })
  void rejects(String stub) {
    assertThat(SCHEMA.validate("Get: " + stub, com.networknt.schema.InputFormat.YAML)).isNotEmpty();
  }

  @Test
  void listsEveryKeyOfAStub() throws IOException {
    assertThat(new ObjectMapper().readTree(TEXT).at("/definitions/stub/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(StubSource.KEYS);
    assertThat(new ObjectMapper().readTree(TEXT).at("/definitions/answer/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(StubSource.ANSWER_KEYS);
  }
}
