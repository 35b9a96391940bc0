package dev.understudy.stubs;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.document.Documents;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.library.Scenarios;
import dev.understudy.stubs.library.Shadow;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.reading.Origin;
import dev.understudy.stubs.reading.StubReader;
import dev.understudy.stubs.reading.StubSource;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Priorities, wildcards, passing, sequences, and stubs that can never answer. */
class OrderTest {
  private static final String OTHER =
      "syntax = 'proto2'; package more; service More { rpc Strict(Need) returns (Need); } message Need { required int32 id = 1; }";

  @AutoClose static Stage stage = new Stage(Lab.PROTO, OTHER);

  @Test
  void aSequenceAnswersInTurnInEachScopeAndItsLastGoesOn() {
    TestClient client =
        stage.serve(
            """
        One:
          trailers: {a: shared, b: shared}
          sequence:
            - {error: UNAVAILABLE, trailers: {B: own}}
            - reply: {id: "${attempt}"}
        """);

    Outcome first = client.call("One", "{}");
    assertThat(first.code()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(List.of(first.trailer("a"), first.trailer("b")))
        .containsExactly(List.of("shared"), List.of("own"));
    assertThat(List.of(client.call("One", "{}").reply(), client.call("One", "{}").reply()))
        .containsExactly("{'id':'2'}", "{'id':'3'}");
    assertThat(client.withHeader("x-understudy-scope", "other").call("One", "{}").code())
        .isEqualTo(Status.Code.UNAVAILABLE);
  }

  @Test
  void concurrentCallsEachHaveAnAttemptOfTheirOwn() {
    stage.serve("One: [{times: 150, reply: {id: '${attempt + 0}'}}, {}]");

    List<String> replies =
        IntStream.range(0, 4)
            .parallel()
            .boxed()
            .flatMap(
                unused -> {
                  try (TestClient own = stage.connect()) {
                    return Stream.generate(() -> own.open("One").send("{}").halfClose())
                        .limit(50)
                        .toList()
                        .stream()
                        .map(call -> call.awaitEnd().reply())
                        .toList()
                        .stream();
                  }
                })
            .filter(reply -> !reply.equals("{}"))
            .toList();

    assertThat(replies)
        .containsExactlyInAnyOrderElementsOf(
            IntStream.rangeClosed(1, 150).mapToObj(i -> "{'id':'" + i + "'}").toList());
  }

  @Test
  void aWildcardSharesOneCountAndSparesHealth() {
    TestClient client =
        stage.serve("{'*': {times: 2, error: ABORTED}, 'Lab/*': {}, 'more.More/*': {}}");

    assertThat(client.call("Health/Check", "{}").code()).isEqualTo(Status.Code.OK);
    assertThat(client.call("Strict", "{id: 1}").code()).isEqualTo(Status.Code.ABORTED);
    assertThat(client.open("Up").awaitEnd().code()).isEqualTo(Status.Code.ABORTED);
    assertThat(client.call("Now", "{}").reply()).isEqualTo("'1970-01-01T00:00:00Z'");
    assertThat(client.call("Down", "{}").replies()).isEmpty();
    assertThat(client.call("Strict", "{id: 1}").error())
        .contains("INTERNAL", "Need has required fields");
  }

  @Test
  void passingAppliesMetadataAndMovesAndLeavesTheMissToOthers() {
    TestClient client =
        stage.serve(
            """
        "*": {trailers: {x-seen: "${attempt}"}, scenario: {name: s, to: seen}, delay: 1ms, pass: true}
        One: {when: {id: 1}, scenario: {name: s, from: seen}, reply: {text: found}}
        """);

    Outcome found = client.call("One", "{id: 1}");
    assertThat(found.reply()).isEqualTo("{'text':'found'}");
    assertThat(found.trailer("x-seen")).containsExactly("1");
    assertThat(stage.lastCall().answerers())
        .extracting(Answerer::name)
        .containsExactly("stubs.yaml:2");
    assertThat(client.call("One", "{id: 2}").error())
        .contains("UNIMPLEMENTED", "nearest stub is stubs.yaml:2 (id: expected 1, got 2)");
  }

  @Test
  void aScenarioOfEachId() {
    TestClient client =
        stage.serve(
            """
        One:
          - {scenario: {name: "job-${request.id}", from: start, to: "at-${request.text}"}, reply: {text: running}}
          - {scenario: {name: "job-${request.id}", from: "at-${request.text}"}, reply: {text: done}}
        """);

    assertThat(
            Stream.of("{id: 1}", "{id: 2}", "{id: 1}")
                .map(request -> client.call("One", request).reply()))
        .containsExactly("{'text':'running'}", "{'text':'running'}", "{'text':'done'}");
    assertThat(Scenarios.list(stage.library.list(""), stage.engine.state().scope("")))
        .extracting(Scenarios.Current::name)
        .containsExactly("job-1", "job-2");
  }

  @Test
  void aLogNormalDelayHasItsMedianAndItsTail() {
    Problems problems = new Problems();
    StubSource source =
        StubSource.in(
                Documents.parseOne(
                    new SourceText("a.yaml", "One: {delay: {median: 20ms, p99: 400ms}}")),
                problems)
            .get(0);
    var delay =
        new StubReader(stage.schema, 1L, null, List.of(), problems)
            .read(source, "", new StubStatus(""), null, Origin.ADDED)
            .answer(1)
            .delay();

    long[] millis =
        LongStream.range(0, 100_000)
            .map(unused -> delay.render(null).toMillis())
            .sorted()
            .toArray();

    assertThat(millis[50_000]).isBetween(19L, 20L);
    assertThat(millis[99_000]).isBetween(380L, 420L);
  }

  private record Written(String methods, int priority, String condition, String answer, String id) {
    String yaml() {
      return "'%s': {id: %s, priority: %d, %s%s}"
          .formatted(
              methods,
              id,
              priority,
              condition.isEmpty() ? "" : condition + ", ",
              answer.replace("ID", id));
    }

    boolean fits(int number, String key) {
      return !methods.startsWith("More")
          && switch (condition.replaceAll("\\d|\\b[ab]\\b", "_")) {
            case "" -> true;
            case "when: {id: _}" -> condition.contains(":" + " " + number);
            case "when: {id: {$regex: '[__]'}}",
                "when: {id: {$regex: '^_$'}}",
                "if: 'request.id in [_, _] && !request.flag'" ->
                condition.contains(String.valueOf(number));
            default -> condition.contains("x: " + key);
          };
    }
  }

  /** What a real server does, through its layers and indexes, against trying one list in turn. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14})
  void theIndexAgreesWithAScan(int seed) {
    Random random = new Random(seed);
    AtomicInteger ids = new AtomicInteger();
    Supplier<List<Written>> batch =
        () ->
            Stream.generate(() -> written(random, "s" + ids.incrementAndGet()))
                .limit(1 + random.nextInt(random.nextBoolean() ? 3 : 40))
                .toList();
    Function<List<Written>, String> yaml =
        stubs -> stubs.stream().map(Written::yaml).collect(joining("\n---\n"));
    List<Written> all = new ArrayList<>(batch.get());
    TestClient client = stage.serve(yaml.apply(all)).withHeader("x-understudy-scope", "mine");
    Set<String> hidden = new HashSet<>();
    for (String scope : List.of("", "", "", "mine", "mine", "mine")) {
      List<Written> added = batch.get();
      stage.add(scope, yaml.apply(added));
      all.addAll(0, added);
      Shadow.among(stage.library.playable(scope))
          .forEach(shadow -> hidden.add(shadow.hidden().info().id()));
    }
    all.sort(Comparator.comparing(Written::priority).reversed());
    assertThat(stage.library.list("mine"))
        .extracting(StubInfo::id)
        .isEqualTo(all.stream().map(Written::id).toList());

    Map<String, Integer> matches = new HashMap<>();
    for (int call = 0; call < 60; call++) {
      int number = random.nextInt(10);
      String key = random.nextBoolean() ? "a" : "b";
      List<String> passed = new ArrayList<>();
      String answered = null;
      for (Written stub : all) {
        if (answered == null && stub.fits(number, key)) {
          int attempt = matches.merge(stub.id(), 1, Integer::sum);
          if (stub.answer().contains("pass")
              && (!stub.answer().contains("sequence") || attempt > 1)) {
            passed.add(stub.id());
          } else if (!stub.answer().contains("times") || attempt == 1) {
            answered = stub.id();
          }
        }
      }

      Outcome outcome = client.withHeader("x", key).call("One", "{id: " + number + "}");
      assertThat(
              outcome.code() == Status.Code.UNIMPLEMENTED
                  ? null
                  : outcome.status().getDescription())
          .isEqualTo(answered);
      assertThat(all.stream().map(Written::id).filter(id -> !outcome.trailer(id).isEmpty()))
          .isEqualTo(passed);
      assertThat(hidden).doesNotContain(answered).noneMatch(passed::contains);
    }
  }

  private static Written written(Random random, String id) {
    String methods =
        List.of("One", "One", "One", "One", "Lab/*", "*", "More/*").get(random.nextInt(7));
    String condition =
        methods.equals("One") && random.nextInt(12) > 0
            ? List.of(
                    "when: {id: %d}",
                    "when: {id: %d}",
                    "when: {id: {$regex: '[%d%d]'}}",
                    "when: {id: {$regex: '^%d$'}}",
                    "if: 'request.id in [%d, %d] && !request.flag'")
                .get(random.nextInt(5))
                .formatted(random.nextInt(10), random.nextInt(10))
            : List.of("", "whenMetadata: {x: a}", "whenMetadata: {x: b}").get(random.nextInt(3));
    String error = "error: {code: ABORTED, message: ID}";
    String pass = "pass: true, trailers: {ID: x}";
    List<String> answers =
        List.of(pass, "times: 1, " + error, "sequence: [{" + error + "}, {" + pass + "}]", error);
    return new Written(
        methods,
        random.nextInt(3) == 0 ? random.nextInt(5) - 2 : 0,
        condition,
        answers.get(
            random.nextInt(condition.startsWith("when:") || random.nextInt(8) == 0 ? 4 : 3)),
        id);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      One: {} | One: {times: 2, error: UNAVAILABLE} | true
      One: {when: {id: 1}} | One: {when: {id: 1, text: a}, if: index > 1} | true
      One: {when: {id: {$gt: 1}}} | One: {when: {id: {$in: [2, 3]}}} | true
      One: {when: {part: {}}} | One: {when: {part: {name: a}}} | true
      One: {when: {text: {$regex: a}}} | One: {when: {text: {$regex: a}, id: 1}} | true
      One: {whenMetadata: {a: {$present: true}}} | One: {whenMetadata: {A: b}} | true
      One: {sequence: [{error: ABORTED}, {}], scenario: {name: a, to: b}} | One: {} | true
      '*': {error: ABORTED} | Lab/*: {} | true
      Both: {onClose: true} | Both: {onClose: true, when: {id: 1}} | true
      One: {} | One: {priority: 1, when: {id: 1}} | false
      One: {} | '*': {} | false
      More/*: {} | One: {} | false
      '*': {} | Health/Check: {} | false
      One: {times: 1} | One: {} | false
      One: {chance: 0.9} | One: {} | false
      One: {if: index > 1} | One: {} | false
      One: {scenario: {name: a, from: b}} | One: {} | false
      One: {sequence: [{}, {pass: true}]} | One: {} | false
      One: {} | One: {times: 0} | false
      One: {when: {id: {$gt: 2}}} | One: {when: {id: {$in: [2, 3]}}} | false
      One: {when: {part: {size: {$not: 1}}}} | One: {when: {id: 1}} | false
      One: {when: {$exact: {id: 1}}} | One: {when: {id: 1}} | false
      Up: {} | Up: {early: true} | false
      """)
  void aStubThatCanNeverAnswerIsWarnedOf(String first, String second, boolean warned) {
    assertThat(stage.warnings(first + "\n---\n" + second))
        .hasSize(warned ? 1 : 0)
        .allSatisfy(
            warning ->
                assertThat(warning)
                    .startsWith("stubs.yaml:3:")
                    .contains("the stub at stubs.yaml:1 "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      One: {sequence: []} | "sequence" is a list of answers
      One: {sequence: [{}], reply: {}} | "reply" cannot stand beside "sequence"
      One: {sequence: [{times: 2}]} | "times" is for the whole stub
      One: {sequence: [{text: a}]} | "text" is a field of Thing, not a key of an answer
      One: {priority: high} | priority must be a whole number
      One: {pass: true, reply: {}} | with "pass" the next stub or handler replies
      One: {pass: true, error: ABORTED} | "error" and "pass" are two endings
      One: {compress: zstd} | use gzip or identity
      One: {delay: {median: 1s}} | needs both "median" and "p99"
      One: {delay: {median: 1s, p99: 10ms}} | "p99" no less than it
      One: {if: attempt > 1} | "attempt" counts a stub's matches, so it cannot decide one
      One: {early: true} | "early" is for a stream of requests
      Both: {early: true} | is matched on each message already
      Up: {onClose: true} | when the client has finished already
      Up: {onOpen: true, early: true} | are two moments to play
      Up: {onOpen: true, scenario: {name: "${request.id}", to: a}} | plays before any request
      '*': {reply: {id: 1}} | "reply" does not suit every method
      '*': {when: {id: 1}} | "when" does not suit every method
      '*': {error: {code: ABORTED, message: "${request.id}"}} | a stub for several methods has no "request"
      Lob/*: {} | no service "Lob"; did you mean "Lab"?
      Lab/O*: {} | a star stands alone
      """)
  void mistakesAreRefused(String stub, String problem) {
    assertThat(stage.problems(stub)).singleElement().asString().contains(problem);
  }

  @Test
  void aTemplateWhereNoneIsReadIsWarnedOf() {
    assertThat(stage.warnings("One: {when: {text: '${request.display_name}'}}"))
        .singleElement()
        .asString()
        .startsWith("stubs.yaml:1:20: \"when\" reads no templates");
    assertThat(stage.warnings("One: {id: 'job-${uuid()}', whenMetadata: {a: '${metadata.b}'}}"))
        .hasSize(2);
    assertThat(
            stage.warnings(
                "One: {when: {text: '${HOME}', display_name: {$exact: '${request.id}'}}}"))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      id | -42 | ^-4.$
      big | 18446744073709551615 | ^18.*15$
      small | 4294967295 | ^42
      ratio | 0.1 | ^0\\.1$
      weight | 1e10 | ^10{10}$
      limit | 7 | ^7$
      """)
  void aRegularExpressionSeesANumbersDigits(String field, String value, String regex) {
    TestClient client = stage.serve("One: {when: {%s: {$regex: '%s'}}}".formatted(field, regex));

    assertThat(client.call("One", "{%s: '%s'}".formatted(field, value)).code())
        .isEqualTo(Status.Code.OK);
    assertThat(client.call("One", "{%s: 3}".formatted(field)).code())
        .isEqualTo(Status.Code.UNIMPLEMENTED);
  }
}
