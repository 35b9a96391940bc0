package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stubs that play as a stream opens, in its midst and at its close. */
class MomentsTest {
  @AutoClose static Stage stage = Lab.stage();

  @ParameterizedTest
  @ValueSource(strings = {"Both", "Up"})
  void headersComeAsTheCallOpensAndItGoesOn(String method) {
    OpenCall call =
        stage
            .serve(
                method
                    + ": [{onOpen: true, headers: {x-session: abc}}, {reply: {text: '${request.text}'}}]")
            .open(method);

    assertThat(call.headers().get(Metadata.Key.of("x-session", Metadata.ASCII_STRING_MARSHALLER)))
        .isEqualTo("abc");
    assertThat(call.send("{text: hi}").finish().reply()).isEqualTo("{'text':'hi'}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Up: {onOpen: true, KEYS}",
        "Up: {KEYS}",
        "'*': {KEYS}",
        "Up: [{pass: true}, {KEYS}]",
        "Up: [{onOpen: true, headers: {a: b}}, {KEYS}]"
      })
  void anUploadIsRefusedBeforeAnyMessage(String stub) {
    TestClient client =
        stage.serve(
            stub.replace("KEYS", "whenMetadata: {key: {$present: false}}, error: UNAUTHENTICATED")
                + "\n---\nUp: {reply: {text: stored}}");

    assertThat(client.open("Up").awaitEnd().code()).isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(client.withHeader("key", "k").call("Up", "{}").reply())
        .isEqualTo("{'text':'stored'}");
  }

  @Test
  void aStubDoesNotGoAheadOfOneThatWaits() {
    TestClient client =
        stage.serve("Up: {when: {id: 1}, reply: {text: mine}}\n'*': {error: ABORTED}");

    assertThat(client.call("Up", "{id: 1}").reply()).isEqualTo("{'text':'mine'}");
    assertThat(client.call("Up", "{id: 2}").code()).isEqualTo(Status.Code.ABORTED);
  }

  @Test
  void anErrorWithoutConditionsStillWaitsForTheWholeUpload() {
    OpenCall call =
        stage
            .serve("Up: [{onOpen: true, headers: {a: b}}, {error: {code: ABORTED, message: none}}]")
            .open("Up");
    call.headers();

    assertThat(stage.lastCall().status()).isNull();
    assertThat(call.finish().code()).isEqualTo(Status.Code.ABORTED);
  }

  @Test
  void aWildcardIsTriedOnceForAStream() {
    TestClient client =
        stage.serve("'*': {pass: true, trailers: {n: '${attempt}'}}\nBoth: {reply: {}}");

    assertThat(client.call("Both", "{}", "{}", "{}").trailer("n")).containsExactly("1");
    assertThat(client.open("Up").awaitEnd().code())
        .as("nothing waits for a message")
        .isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{onOpen: true, pass: true}",
        "{delay: 1ms, pass: true}",
        "{onOpen: true, chance: 0, error: ABORTED}"
      })
  void aCallThatNoStubWaitsForGoesOnAtOnce(String stub) {
    assertThat(stage.serve("Both: " + stub).open("Both").awaitEnd().code())
        .isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void beforeAnsweringStubsAPassingOneSeesEachMessage() {
    TestClient client =
        stage.serve("Both: [{pass: true, trailers: {n: '${attempt}'}}, {reply: {}}]");

    assertThat(client.call("Both", "{}", "{}", "{}").trailer("n")).containsExactly("3");
  }

  @Test
  void aWildcardBehindAStubForTheCloseDoesNotTakeItsCall() {
    TestClient client =
        stage.serve("{Both: {onClose: true, reply: {text: bye}}, '*': {error: NOT_FOUND}}");

    assertThat(client.call("Both", "{}").reply()).isEqualTo("{'text':'bye'}");
  }

  @Test
  void anEarlyStubSeesEachMessageAndEndsTheCall() {
    TestClient client =
        stage.serve(
            """
        Up:
          - {early: true, pass: true, trailers: {seen: "${attempt}"}}
          - {early: true, when: {id: 9}, reply: {count: "${size(requests)}"}}
        """);

    Outcome outcome = client.open("Up").send("{id: 1}").send("{id: 9}").awaitEnd();
    assertThat(outcome.reply()).isEqualTo("{'count':2}");
    assertThat(outcome.trailer("seen")).containsExactly("2");
    assertThat(client.call("Up", "{id: 1}").error())
        .contains("UNIMPLEMENTED", "id: expected 9, got 1");
  }

  @Test
  void aStubForTheCloseNeedsNoneForTheMessages() {
    TestClient client =
        stage.serve(
            "Both: {onClose: true, when: {id: 2}, reply: {text: 'bye after ${size(requests)}'}}");

    assertThat(client.call("Both", "{id: 1}", "{id: 2}").replies())
        .containsExactly("{'text':'bye after 2'}");
    assertThat(client.call("Both", "{id: 1}").error())
        .contains("UNIMPLEMENTED", "id: expected 2, got 1");
  }

  @Test
  void aStubForTheCloseEndsEvenAnEndlessCall() {
    TestClient client =
        stage.serve(
            """
        Both:
          - {onOpen: true, stream: [{delay: 1h, repeat: forever, reply: {}}]}
          - {when: {id: 1}, reply: {id: 1}}
          - {onClose: true, reply: {text: bye}}
        """);

    Outcome outcome = client.call("Both", "{id: 1}");
    assertThat(outcome.replies()).containsExactly("{'id':'1'}", "{'text':'bye'}");
    assertThat(outcome.code()).isEqualTo(Status.Code.OK);
    assertThat(client.call("Both", "{id: 2}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void onlyTheRepliesOfAStubThatAsksAreCompressed() {
    List<Long> sizes = new CopyOnWriteArrayList<>();
    ClientStreamTracer.Factory tracer =
        new ClientStreamTracer.Factory() {
          @Override
          public ClientStreamTracer newClientStreamTracer(
              ClientStreamTracer.StreamInfo info, Metadata headers) {
            return new ClientStreamTracer() {
              @Override
              public void inboundMessageRead(int number, long wireSize, long size) {
                sizes.add(wireSize);
              }
            };
          }
        };
    TestClient client =
        stage
            .serve(
                """
        Both: [{when: {id: 1}, compress: gzip, reply: &long {text: "${'%999s'.format([''])}"}}, {reply: *long}]
        Up: [{compress: gzip, pass: true}, {reply: *long}]
        """)
            .withOptions(options -> options.withStreamTracerFactory(tracer));

    assertThat(client.call("Both", "{}", "{id: 1}", "{}").replies())
        .hasSize(3)
        .containsOnly(client.call("Up", "{}").reply());
    assertThat(sizes).extracting(size -> size < 100).containsExactly(false, true, false, true);
  }

  @Test
  void goingAwayLeavesOpenCallsTheirConnection() {
    stage.serve("{Both: {reply: {}}, One: {fault: goaway, error: NOT_FOUND}}");
    try (TestClient client = stage.connect()) {
      OpenCall open = client.open("Both").send("{}");
      open.next();
      String first = stage.lastCall().peerName();

      assertThat(client.call("One", "{}").code()).isEqualTo(Status.Code.NOT_FOUND);
      assertThat(open.send("{}").finish().code()).isEqualTo(Status.Code.OK);
      client.call("Both", "{}");
      assertThat(stage.lastCall().peerName()).isNotEqualTo(first);
    }
  }
}
