package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.playing.HeldStream;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StreamsTest {
  @AutoClose static Stage stage = Lab.stage();

  @Test
  void aStreamMayFailBeforeOrAfterItsMessages() {
    TestClient client =
        stage.serve(
            """
        Down:
          - {when: {id: 1}, error: NOT_FOUND, trailers: {x-why: early}}
          - stream:
              - reply: {text: first}
              - {delay: 1ms}
              - {repeat: "${request.count}", reply: {count: "${index}"}}
            error: {code: ABORTED, message: late}
            trailers: {x-why: late}
        """);

    Outcome early = client.call("Down", "{id: 1}");
    assertThat(early.code()).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(early.replies()).isEmpty();
    assertThat(early.trailer("x-why")).containsExactly("early");

    Outcome late = client.call("Down", "{count: 2}");
    assertThat(late.error()).isEqualTo("ABORTED: late");
    assertThat(late.replies()).containsExactly("{'text':'first'}", "{'count':1}", "{'count':2}");
    assertThat(late.trailer("x-why")).containsExactly("late");
    assertThat(client.call("Down", "{}").replies()).hasSize(1);
  }

  @Test
  void aLongStreamArrivesWholeAndInOrder() {
    Outcome outcome =
        stage
            .serve("Down: {stream: [{repeat: 20000, reply: {count: '${index + 1}'}}]}")
            .call("Down", "{}");

    assertThat(outcome.replies())
        .isEqualTo(IntStream.rangeClosed(1, 20_000).mapToObj(i -> "{'count':" + i + "}").toList());
  }

  @Test
  void anEndlessStreamWaitsForItsReaderAndStopsWhenCancelled() {
    OpenCall call =
        stage
            .serve("Down: {stream: [{repeat: forever, reply: {text: " + "x".repeat(10_000) + "}}]}")
            .open("Down")
            .send("{}")
            .halfClose();
    call.next();
    RecordedCall recorded = stage.lastCall();

    AtomicLong sent = new AtomicLong();
    await().until(() -> sent.getAndSet(recorded.replyCount()) == recorded.replyCount());
    assertThat(sent.get()).as("replies sent to a client that reads none").isLessThan(2000);

    call.cancel();
    await().until(recorded::cancelled);
    assertThat(stage.engine.openCalls()).isZero();
  }

  @Test
  void aClientStreamIsMatchedOnceAfterItsLastMessage() {
    TestClient client =
        stage.serve(
            """
        Up:
          - {whenSequence: [], reply: {text: none}}
          - {whenSequence: [{id: 1}, {id: {$gt: 1}}], reply: {text: sequence}}
          - {whenSequence: {$contains: {flag: true}}, reply: {text: flagged}}
          - {when: {id: 9}, reply: {id: "${request.id}", numbers: "${requests.map(r, r.id)}"}}
        """);

    assertThat(client.call("Up").reply()).isEqualTo("{'text':'none'}");
    assertThat(client.call("Up", "{id: 1}", "{id: 9}").reply()).isEqualTo("{'text':'sequence'}");
    assertThat(client.call("Up", "{}", "{flag: true}", "{}").reply())
        .isEqualTo("{'text':'flagged'}");
    assertThat(client.call("Up", "{id: 1}", "{id: 2}", "{id: 9}").reply())
        .isEqualTo("{'id':'9','numbers':[1,2,9]}");
    assertThat(client.call("Up", "{id: 9}", "{id: 1}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void aStreamTooLongToRememberIsRefusedOnlyIfAStubLooksBack() {
    String[] requests =
        Collections.nCopies(9, "{text: " + "x".repeat(4 << 20) + "}").toArray(String[]::new);

    assertThat(stage.serve("Up: {reply: {count: 1}}").call("Up", requests).reply())
        .isEqualTo("{'count':1}");
    assertThat(
            stage.serve("Up: {reply: {count: '${size(requests)}'}}").call("Up", requests).error())
        .startsWith("RESOURCE_EXHAUSTED: a stub looks at the whole request stream");
  }

  @Test
  void eachBidirectionalMessageIsAnsweredAsItArrives() {
    OpenCall call =
        stage
            .serve(
                """
        Both:
          - {onOpen: true, reply: {text: welcome}, headers: {x-room: lobby}}
          - {when: {id: 1}, stream: [{reply: {text: a}}, {delay: 20ms, reply: {text: b}}]}
          - {when: {id: 2}, stream: []}
          - {reply: {count: "${size(requests)}", id: "${index}"}, trailers: {x-last: "${request.id}"}}
        """)
            .open("Both");

    assertThat(call.next()).isEqualTo("{'text':'welcome'}");
    assertThat(call.send("{id: 3}").next()).isEqualTo("{'id':'1','count':1}");
    Outcome rest = call.send("{id: 2}").send("{id: 1}").send("{id: 4}").finish();

    assertThat(rest.replies())
        .containsExactly("{'text':'a'}", "{'text':'b'}", "{'id':'4','count':4}");
    assertThat(rest.code()).isEqualTo(Status.Code.OK);
    assertThat(rest.header("x-room")).containsExactly("lobby");
    assertThat(rest.trailer("x-last")).containsExactly("4");
  }

  @Test
  void aBidirectionalCallEndsOnAnErrorOrAMiss() {
    TestClient client =
        stage.serve(
            "Both: [{when: {id: 1}, reply: {}}, {when: {id: 2}, reply: {id: 2}, error: ABORTED}]");

    Outcome failed = client.open("Both").send("{id: 2}").awaitEnd();
    assertThat(failed.replies()).containsExactly("{'id':'2'}");
    assertThat(failed.code()).isEqualTo(Status.Code.ABORTED);

    Outcome missed = client.open("Both").send("{id: 1}").send("{id: 3}").awaitEnd();
    assertThat(missed.replies()).hasSize(1);
    assertThat(missed.error()).endsWith("(id: expected 1, got 3)");
    assertThat(client.call("Both").code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void aHeartbeatGoesOnBesideTheAnswers() {
    OpenCall call =
        stage
            .serve(
                """
        Both:
          - {onOpen: true, stream: [{repeat: forever, delay: 5ms, reply: {text: beat}}]}
          - {reply: {text: answer}}
        """)
            .open("Both");
    assertThat(call.next()).isEqualTo("{'text':'beat'}");

    call.send("{}");
    await().pollInterval(Duration.ofMillis(1)).until(() -> call.next().equals("{'text':'answer'}"));

    assertThat(call.next()).isEqualTo("{'text':'beat'}");
    call.cancel();
  }

  @Test
  void aHeldStreamTakesPushesUntilClosed() {
    OpenCall call = stage.serve("Down: {hold: true}").open("Down").send("{}").halfClose();
    call.headers();
    HeldStream held = stage.library.heldStreams().get(0);

    held.push("{text: '${1}'}");
    assertThat(call.next()).isEqualTo("{'text':'${1}'}");
    assertThatThrownBy(() -> held.push("{txet: a}")).hasMessageContaining("did you mean \"text\"?");
    held.close(Status.ABORTED);

    assertThat(call.awaitEnd().code()).isEqualTo(Status.Code.ABORTED);
    assertThat(stage.library.heldStreams()).isEmpty();
    assertThatThrownBy(() -> held.push("{}")).hasMessageEndingWith("has ended");
  }

  @Test
  void pushesToAClientThatDoesNotReadAreRefused() {
    OpenCall call = stage.serve("Down: {hold: true}").open("Down").send("{}").halfClose();
    call.headers();
    HeldStream held = stage.library.heldStreams().get(0);
    Map<String, String> large = Map.of("text", "x".repeat(1 << 20));

    assertThatThrownBy(() -> IntStream.range(0, 100).forEach(i -> held.push(large)))
        .hasMessageContaining("is not reading");

    call.cancel();
    await().until(() -> stage.library.heldStreams().isEmpty());
  }
}
