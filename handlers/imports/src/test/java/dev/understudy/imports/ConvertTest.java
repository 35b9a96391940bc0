package dev.understudy.imports;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.input.Problems;
import dev.understudy.testing.Outcome;
import io.grpc.Status;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file that converts without a remark answers as its original does. */
class ConvertTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aConvertedFileAnswersAsItsOriginal(boolean isGripMock) {
    int compared = 0;
    int answered = 0;
    for (int seed = 0; seed < 150; seed++) {
      RandomStubs random = new RandomStubs(seed);
      String method = random.pick("Get", "Get", "Watch", "Upload", "Chat");
      Stream<String> stubs =
          IntStream.rangeClosed(1, Integer.parseInt(random.pick("1", "2", "2", "3")))
              .mapToObj(
                  number ->
                      isGripMock
                          ? random.gripMock(method, number)
                          : random.wireMock(method, number));
      String text =
          isGripMock
              ? stubs.collect(joining())
              : stubs.collect(joining(",\n", "{\"mappings\": [\n", "]}"));
      Path original = Folder.with(temp, isGripMock ? "s.yaml" : "mappings/s.json", text);
      Problems problems = new Problems();
      String converted = Folder.convert(original, problems).get("shop.Shop.yaml");
      if (problems.hasErrors() || !problems.warnings().isEmpty()) {
        continue;
      }
      compared++;
      try (Folder before = Folder.serve(original);
          Folder after = Folder.serve(Folder.with(temp, "s.yaml", converted))) {
        for (int i = 0; i < 25; i++) {
          String[] requests =
              Stream.generate(random::request)
                  .limit(
                      method.matches("Upload|Chat")
                          ? Integer.parseInt(random.pick("1", "2", "2", "3"))
                          : 1)
                  .toArray(String[]::new);
          String header = random.pick("x-a 1", "x-a 22", "x-b 1", "x-c 1");
          List<Outcome> both =
              Stream.of(before, after)
                  .map(
                      folder ->
                          folder
                              .client
                              .withHeader(header.substring(0, 3), header.substring(4))
                              .call(method, requests))
                  .toList();
          // Where the original's template fails, ours may do better.
          if (both.get(0).code() != Status.Code.INTERNAL
              && both.get(0).code() != Status.Code.UNKNOWN) {
            assertThat(seen(both.get(1)))
                .as("seed %d: %s with %s%n%s%n%s", seed, List.of(requests), header, text, converted)
                .isEqualTo(seen(both.get(0)));
          }
          answered += both.get(0).replies().size();
        }
      }
    }
    assertThat(compared).isGreaterThan(25);
    assertThat(answered).isGreaterThan(50);
  }

  private static String seen(Outcome outcome) {
    return outcome.replies()
        + " "
        + (outcome.code() == Status.Code.NOT_FOUND || outcome.code() == Status.Code.UNIMPLEMENTED
            ? outcome.code()
            : outcome.error())
        + outcome.header("x-h")
        + outcome.trailer("x-t");
  }

  @Test
  void aStubThatWinsWhereverItMeetsAnotherGoesAboveIt() {
    String files =
        Folder.convert(
                Folder.with(
                    temp,
                    "s.yaml",
                    """
    - {service: Shop, method: Get, input: {matches: {price: '\\d'}}, output: {data: {note: any}}}
    - {service: Shop, method: Get, priority: 1, input: {equals: {price: 0}}, output: {data: {note: zero}}}
    """),
                new Problems())
            .get("shop.Shop.yaml");
    assertThat(files).containsSubsequence("zero", "any");
  }

  @Test
  void whatHasNoEqualIsListedAndTheRestIsWritten() {
    Problems problems = new Problems();
    Map<String, String> files =
        Folder.convert(
            Folder.with(
                temp,
                "s.yaml",
                """
        - {service: Shop, method: Get, input: {equals: {count: 1}}, output: {data: {note: "{{json .Request}}"}}}
        - {service: Shop, method: Get, input: {equals: {count: 2}}, output: {code: 5}, effects: [{action: delete, id: a}]}
        - {service: Shop, method: Get, input: {equals: {count: 3}}, output: {data: {nte: a}}}
        - {service: Shop, method: Watch, input: {matches: {user_name: ^a}}, output: {data: {note: "{{faker.Person.Gender}}"}, delay: '{{backoff .AttemptNumber "1ms" "5ms"}}'}}
        - {service: Shop, method: Watch, input: {matches: {user_name: b$}}, output: {data: {note: '{{.RequestTime.Format "2006-01-02T15"}}'}, delay: '{{jitter "1ms" "2ms"}}'}}
        """),
            problems);
    assertThat(problems.errors().toString())
        .contains(
            "s.yaml:1:",
            "it calls json",
            "s.yaml:2:",
            "no effects",
            "left out, in 1 warning above");
    assertThat(problems.warnings().toString())
        .contains("GripMock chooses between this stub and the one at");
    try (Folder converted =
        Folder.serve(Folder.with(temp, "s.yaml", files.get("shop.Shop.yaml")), "strict")) {
      assertThat(
              converted.notes("Watch", "{user_name: a}")
                  + " "
                  + converted.notes("Watch", "{user_name: b}"))
          .matches("(fe)?male \\d{4}-\\d\\d-\\d\\dT\\d\\d");
    }
  }

  @Test
  void aConditionsVariableIsKnownInItsElse() {
    String stubs =
        "- {service: Shop, method: Get, input: {equals: {}}, output: {data: {note: '{{if $n := .Request.user_name}}hi{{else}}no{{$n}}body{{end}}'}}}";
    Map<String, String> files = Folder.convert(Folder.with(temp, "s.yaml", stubs), new Problems());
    try (Folder converted =
        Folder.serve(Folder.with(temp, "s.yaml", files.get("shop.Shop.yaml")), "strict")) {
      assertThat(converted.notes("Get", "{}")).isEqualTo("nobody");
    }
  }
}
