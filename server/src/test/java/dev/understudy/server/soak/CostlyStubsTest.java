package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Patterns and expressions whose cost the request decides. */
final class CostlyStubsTest extends Soak {
  private static final String TOO_LARGE =
      "RESOURCE_EXHAUSTED: .*soak.yaml:\\d+:\\d+: the stub's expression makes a value of over \\d+ MiB";

  /** Small enough to be decoded on a transport thread. */
  private static final ByteString LONG_TEXT = Notes.text("a".repeat(60_000));

  @Test
  void costlyWorkLeavesTheTransportFreeAndStopsWithItsCall() {
    ByteString megabytes = Notes.text("a".repeat(2 << 20));
    List<ByteString> requests =
        List.of(
            Notes.kind("loop").concat(LONG_TEXT),
            Notes.kind("regex").concat(LONG_TEXT),
            Notes.kind("matches").concat(LONG_TEXT),
            Notes.kind("regex").concat(megabytes),
            Notes.kind("in").concat(Notes.numbers(15_000)));
    for (int i = 0; i < size(1, 20); i++) {
      for (ByteString request : requests) {
        String scope = "costly-" + i + "-" + requests.indexOf(request);
        Caller.Pending costly = caller.open("Costly", scope).ask(request);
        patiently()
            .until(
                () ->
                    journal(scope).stream()
                        .anyMatch(call -> call.get("requestCount").asInt() == 1));

        // On the same connection, so on the same thread.
        assertThat(caller.call("Echo", Notes.text("meanwhile"))).isEqualTo("meanwhile");
        assertThat(costly.cancel().answer().join()).isEqualTo("CANCELLED: by the test");
      }
    }
  }

  @Test
  void workThatMovesToAnotherThreadStillGivesItsAnswer() {
    assertThat(costly("regex", Notes.text("a".repeat(1100) + "c"))).isEqualTo("matched");
    assertThat(costly("matches", Notes.text("a".repeat(1100) + "c"))).isEqualTo("matched");
    assertThat(costly("regex", Notes.text("a".repeat(1100))))
        .startsWith("UNIMPLEMENTED: no stub matches");
    assertThat(costly("in", Notes.numbers(500))).isEqualTo("0");
    assertThat(costly("map", Notes.numbers(40_000))).isEqualTo("20000");
    assertThat(costly("loops", ByteString.EMPTY))
        .isEqualTo("[[0],[],[0,20]] true [true,true] [\"a\"]");
    assertThat(costly("distinct", Notes.numbers(100_000))).isEqualTo("100000");
    assertThat(costly("replace", Notes.text("a".repeat(2000)))).isEqualTo("4000000");
    assertThat(costly("doubling", Notes.text("a".repeat(1000)))).isEqualTo("2048000");
  }

  @Test
  void valuesTooLargeForTheHeapAreNeverMade() {
    assertThat(
            Stream.of("doubling", "nesting", "replace", "join")
                .map(kind -> costly(kind, LONG_TEXT)))
        .allMatch(answer -> answer.matches(TOO_LARGE));
    ByteString megabytes = Notes.text("a".repeat(8 << 20));
    assertThat(costly("split", megabytes)).matches(TOO_LARGE);
    assertThat(costly("search", megabytes)).startsWith("RESOURCE_EXHAUSTED: a stub would search");
    assertThat(costly("pattern", Notes.text("((a{999}){999}){999}")))
        .startsWith("INTERNAL")
        .endsWith("the regular expression is too large");
  }

  @Test
  void workThatNobodyCancelsEndsAtATimeLimit() {
    assertThat(costly("regex", Notes.text("a".repeat(15 << 20))))
        .startsWith("RESOURCE_EXHAUSTED: the stubs' patterns and expressions took over 10 s");
  }

  private String costly(String kind, ByteString rest) {
    return caller.call("Costly", Notes.kind(kind).concat(rest));
  }
}
