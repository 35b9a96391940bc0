package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.call.Call;
import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.model.StubInfo;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StatefulStubsTest {
  @AutoClose static Stage stage = Lab.stage();

  @Test
  void timesIsExactUnderConcurrentCalls() {
    stage.serve("One: [{times: 100, reply: {flag: true}}, {}]");
    try (TestClient other = stage.connect()) {
      List<OpenCall> calls =
          IntStream.range(0, 600)
              .mapToObj(i -> (i % 2 == 0 ? other : stage.client).open("One").send("{}").halfClose())
              .toList();

      assertThat(calls.stream().filter(call -> call.awaitEnd().reply().contains("true")))
          .hasSize(100);
    }
  }

  @Test
  void aSpentStubSaysSoAndOnlyMatchesAreCounted() {
    TestClient client = stage.serve("One: {when: {id: 1}, times: 1}");

    assertThat(client.call("One", "{id: 2}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(client.call("One", "{id: 1}").code()).isEqualTo(Status.Code.OK);
    assertThat(client.call("One", "{id: 1}").error())
        .endsWith("(times: expected at most 1 call, got one more)");
  }

  @Test
  void chanceIsRepeatableWithASeed() {
    List<Boolean> first = draws(7);

    assertThat(Collections.frequency(first, true)).isBetween(50, 100);
    assertThat(draws(7)).isEqualTo(first);
    assertThat(draws(8)).isNotEqualTo(first);
  }

  @Test
  void aScenarioMovesAcrossMethods() {
    TestClient client =
        stage.serve(
            """
        One:
          - {scenario: {name: door, from: start, to: open}, reply: {text: opened}}
          - {scenario: {name: door, from: open, to: locked}, when: {flag: true}, reply: {text: locked}}
          - {scenario: {name: door, from: open}, reply: {text: still open}}
        Up: {scenario: {name: door, to: start}}
        """);

    assertThat(client.call("One", "{}").reply()).contains("opened");
    assertThat(client.call("One", "{}").reply()).contains("still open");
    assertThat(client.call("One", "{flag: true}").reply()).contains("locked");
    assertThat(client.call("One", "{}").error())
        .endsWith("(scenario door: expected state start, got state locked)");
    client.call("Up");
    assertThat(client.call("One", "{}").reply()).contains("opened");
  }

  @Test
  void concurrentCallsEachMoveAScenarioOnce() {
    stage.serve(
        """
        One:
          - {scenario: {name: s, from: start, to: b}, reply: {id: 1}}
          - {scenario: {name: s, from: b, to: c}, reply: {id: 2}}
          - {scenario: {name: s, from: c, to: start}, reply: {id: 3}}
        """);
    try (TestClient other = stage.connect()) {
      List<OpenCall> calls =
          IntStream.range(0, 900)
              .mapToObj(i -> (i % 2 == 0 ? other : stage.client).open("One").send("{}").halfClose())
              .toList();

      assertThat(
              calls.stream()
                  .collect(
                      Collectors.groupingBy(call -> call.awaitEnd().reply(), Collectors.counting()))
                  .values())
          .containsExactly(300L, 300L, 300L);
    }
  }

  @Test
  void aScopeHasItsOwnStubsCountsScenariosAndJournal() {
    TestClient shared =
        stage.serve(
            """
        One:
          - {times: 1, reply: {text: once}}
          - {scenario: {name: s, from: start, to: next}, reply: {text: moved}}
          - {reply: {text: file}}
        """);
    TestClient mine = shared.withHeader(Call.SCOPE_HEADER, "mine");
    stage.add("mine", "One: {when: {id: 1}, reply: {text: scoped}}");
    stage.add("", "One: {when: {id: {$gt: 0}}, reply: {text: shared}}");

    assertThat(texts(mine, 1, 2, 0, 0, 0))
        .containsExactly("scoped", "shared", "once", "moved", "file");
    assertThat(texts(shared, 1, 0, 0, 0)).containsExactly("shared", "once", "moved", "file");
    assertThat(stage.engine.journal().read("mine", null).calls()).hasSize(5);
  }

  @Test
  void theNewestBatchWinsThenFilesInOrder() {
    TestClient client = stage.serve("");
    stage.reload(
        stage.schema,
        new SourceText("a.yaml", "One: {when: {id: {$lt: 4}}, reply: {text: a}}"),
        new SourceText("b.yaml", "lab.Lab.One: {reply: {text: b}}"));
    stage.add("", "One: {id: old, when: {id: {$lt: 3}}, reply: {text: old}}");
    stage.add(
        "",
        "One: [{when: {id: 0}, reply: {text: top}}, {when: {id: {$lt: 2}}, reply: {text: bottom}}]");
    assertThat(texts(client, 0, 1, 2, 3, 4)).containsExactly("top", "bottom", "old", "a", "b");

    assertThat(stage.library.remove("", "old")).isTrue();
    assertThat(texts(client, 0, 2)).containsExactly("top", "a");
    stage.library.clearAll();
    assertThat(texts(client, 0)).containsExactly("a");
  }

  @Test
  void aBatchWithABadStubAddsNothing() {
    stage.serve("One: {id: taken}");

    assertThatThrownBy(() -> stage.add("", "One: [{}, {reply: {txet: a}}, {id: taken}]"))
        .hasMessageContaining("added.yaml:1:20: no field")
        .hasMessageContaining("also used at stubs.yaml:1:11");
    assertThat(stage.library.list("")).extracting(StubInfo::id).containsExactly("taken");
  }

  @Test
  void aReloadKeepsAddedStubsAndTheCountsOfUneditedOnes() {
    String kept = "  - {when: {id: 1}, times: 1, reply: {text: kept}}\n";
    String rest = "  - {reply: {text: rest}}\n";
    TestClient client =
        stage.serve(
            "One:\n" + kept + "  - {when: {id: 2}, times: 1, reply: {text: before}}\n" + rest);
    stage.add("", "One: {when: {id: 3}, times: 2, reply: {text: added}}");
    assertThat(texts(client, 1, 2, 3)).containsExactly("kept", "before", "added");

    stage.reload(
        Stage.schemaOf(Lab.PROTO),
        "One:\n  - {when: {id: 2}, times: 1, reply: {text: edited}}\n" + kept + rest);

    assertThat(texts(client, 1, 2, 3, 3)).containsExactly("rest", "edited", "added", "rest");
  }

  @Test
  void anAddedStubIsSetAsideWhileItDoesNotFitTheSchema() {
    TestClient client = stage.serve("");
    stage.add("", "One: {id: mine, when: {flag: false}, reply: {text: added}}");

    List<Problem> notes = stage.reload(Stage.schemaOf(Lab.PROTO.replace("bool flag = 7;", "")), "");
    assertThat(notes)
        .singleElement()
        .asString()
        .contains("\"mine\" is set aside", "no field \"flag\"");
    assertThat(client.call("One", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);

    stage.reload(stage.schema, "");
    assertThat(texts(client, 0)).containsExactly("added");
  }

  private static List<String> texts(TestClient client, int... ids) {
    return Arrays.stream(ids)
        .mapToObj(
            id -> client.call("One", "{id: " + id + "}").reply().replaceAll("\\{'text':'|'}", ""))
        .toList();
  }

  private static List<Boolean> draws(long seed) {
    TestClient client =
        stage.serve(new StubLibrary(seed), "One: [{chance: 0.25, error: UNAVAILABLE}, {}]");
    return IntStream.range(0, 300)
        .mapToObj(i -> !client.call("One", "{}").status().isOk())
        .toList();
  }
}
