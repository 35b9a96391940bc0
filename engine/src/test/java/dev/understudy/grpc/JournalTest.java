package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JournalTest {
  @Test
  void keepsAllThatHappenedAndHasItBeforeTheClientDoes() {
    try (Rig rig = new Rig()) {
      OpenCall call =
          rig.serve(
                  answered -> {
                    MetadataValues.add(answered.headers(), "x-header", "h");
                    MetadataValues.add(answered.trailers(), "x-trailer", "t");
                    Rig.ECHO.handle(answered);
                  })
              .withHeader("x-in", "i")
              .withHeader(Call.SCOPE_HEADER, "mine")
              .open("Both");
      call.send("{text: a}").next();

      RecordedCall recorded = rig.calls().get(0);
      assertThat(recorded.status()).isNull();
      assertThat(recorded.replies()).hasSize(1);

      call.send("{text: b}").finish();
      assertThat(recorded.status().isOk()).isTrue();
      assertThat(recorded.method()).isEqualTo("rig.Rig/Both");
      assertThat(recorded.scope()).isEqualTo("mine");
      assertThat(recorded.answerers()).containsExactly(new Answerer("test", "Both"));
      assertThat(recorded.requests())
          .extracting(message -> Rig.text(message.payload()))
          .containsExactly("a", "b");
      assertThat(recorded.replies())
          .extracting(RecordedMessage::offsetNanos)
          .isSorted()
          .allMatch(offset -> offset <= recorded.duration().toNanos());
      assertThat(MetadataValues.toMap(recorded.metadata())).containsEntry("x-in", List.of("i"));
      assertThat(MetadataValues.toMap(recorded.headers()))
          .isEqualTo(Map.of("x-header", List.of("h")));
      assertThat(MetadataValues.toMap(recorded.trailers()))
          .isEqualTo(Map.of("x-trailer", List.of("t")));
    }
  }

  @Test
  void countsWhatItDropsByScopeAndMethod() {
    Journal journal = new Journal(2, 1 << 20);
    try (Rig rig = new Rig(journal, server -> server)) {
      TestClient client = rig.serve(Rig.ECHO);
      client.withHeader(Call.SCOPE_HEADER, "mine").call("One", "{}");
      Stream.of("Down", "Down", "One", "Up").forEach(method -> client.call(method, "{}"));

      assertThat(rig.calls()).extracting(RecordedCall::id).containsExactly(4L, 5L);
      assertThat(journal.read(null, null).dropped()).isEqualTo(3);
      assertThat(journal.read("", "rig.Rig/Down").dropped()).isEqualTo(2);
      assertThat(journal.read("", "rig.Rig/One").dropped()).isZero();
      assertThat(journal.read("mine", null).dropped()).isOne();

      journal.clear("mine");
      assertThat(journal.read("mine", null).dropped()).isZero();
      assertThat(rig.calls()).hasSize(2);
    }
  }

  @Test
  void isBoundedByBytes() {
    Journal journal = new Journal(1000, 100_000);
    String request = "{text: " + "x".repeat(10_000) + "}";
    try (Rig rig = new Rig(journal, server -> server)) {
      TestClient client = rig.serve(Rig.ECHO);
      IntStream.range(0, 20).forEach(i -> client.call("One", request));
      assertThat(rig.calls()).hasSize(4);
      assertThat(journal.read(null, null).dropped()).isEqualTo(16);

      client.call("Both", Collections.nCopies(50, request).toArray(String[]::new));
      List<RecordedCall> calls = rig.calls();
      RecordedCall stream = calls.get(calls.size() - 1);
      assertThat(stream.requestCount()).isEqualTo(50);
      assertThat(stream.requests()).hasSize(2);
      assertThat(calls).as("one long stream leaves room for others").hasSizeGreaterThan(1);
    }
  }
}
