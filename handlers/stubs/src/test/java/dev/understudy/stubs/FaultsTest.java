package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultsTest {
  private static final String STUBS =
      """
      One:
        - {when: {text: hang}, fault: hang}
        - {when: {text: reset}, fault: reset}
        - {when: {text: disconnect}, fault: disconnect}
        - {when: {text: corrupt}, fault: corrupt}
        - {reply: {text: fine}}
      Down:
        - {when: {text: reset}, stream: [{repeat: 3, reply: {}}], fault: reset}
        - {when: {text: disconnect}, stream: [{repeat: 3, reply: {}}], fault: disconnect}
      Both: {reply: {text: alive}}
      """;

  @AutoClose static Stage stage = Lab.stage();
  @AutoClose TestClient client = stage.connect();

  @BeforeEach
  void serve() {
    stage.serve(STUBS);
  }

  @Test
  void hangLastsUntilTheDeadline() {
    client.call("One", "{}");
    Outcome outcome =
        client
            .withOptions(options -> options.withDeadlineAfter(200, TimeUnit.MILLISECONDS))
            .call("One", "{text: hang}");

    assertThat(outcome.code()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    await().until(() -> stage.engine.openCalls() == 0);
  }

  @Test
  void resetBreaksOneStreamAlone() {
    OpenCall neighbour = client.open("Both");
    neighbour.send("{}").next();

    assertThat(client.call("One", "{text: reset}").error()).startsWith("CANCELLED: RST_STREAM");
    assertThat(neighbour.send("{}").finish().reply()).isEqualTo("{'text':'alive'}");
  }

  @Test
  void disconnectBreaksEveryCallOfItsConnectionAndNoOther() {
    OpenCall neighbour = client.open("Both");
    OpenCall stranger = stage.client.open("Both");
    neighbour.send("{}").next();
    stranger.send("{}").next();

    assertThat(client.call("One", "{text: disconnect}").code()).isEqualTo(Status.Code.UNAVAILABLE);

    assertThat(neighbour.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(stranger.send("{}").finish().reply()).isEqualTo("{'text':'alive'}");
    assertThat(client.call("One", "{}").reply()).isEqualTo("{'text':'fine'}");
  }

  @ParameterizedTest
  @CsvSource({"reset, CANCELLED", "disconnect, UNAVAILABLE"})
  void aFaultComesAfterTheStream(String fault, Status.Code code) {
    OpenCall call = client.open("Down").send("{text: " + fault + "}");
    // Asked for beforehand, as grpc-java drops unread replies when a stream breaks.
    Outcome outcome = call.expect(3).finish();

    assertThat(outcome.replies()).hasSize(3);
    assertThat(outcome.code()).isEqualTo(code);
  }

  @Test
  void corruptSendsWhatNoMessageDecodes() {
    Outcome outcome = client.call("One", "{text: corrupt}");

    assertThat(outcome.code()).isEqualTo(Status.Code.OK);
    assertThatThrownBy(() -> com.google.protobuf.Empty.parseFrom(outcome.replyBytes().get(0)))
        .isInstanceOf(InvalidProtocolBufferException.class);
  }
}
