package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** Shows that each check made after every case can fail. */
final class ChecksTest extends Soak {
  @Test
  void eachKindOfLeakIsNoticed() throws Exception {
    assertThat(sendBystanderAway()).isEmpty();
    Map.of(
            "thread",
            "threads",
            "socket",
            "sockets",
            "timer",
            "timers",
            "gRPC buffer",
            "buffers",
            "HTTP buffer",
            "buffers",
            "direct memory",
            "direct",
            "heap",
            "heap")
        .forEach(
            (leak, level) -> {
              awaitStartingLevels();
              try {
                assertThat(server.tell(leak).above(start))
                    .as(leak)
                    .anyMatch(excess -> excess.startsWith(level + ":"));
              } finally {
                server.tell("mend");
              }
            });
  }

  @Test
  void anOpenCallIsNoticed() throws Exception {
    assertThat(sendBystanderAway()).isEmpty();
    awaitStartingLevels();
    caller.open("Slow", "open").ask(Notes.text(""));
    patiently()
        .untilAsserted(
            () ->
                assertThat(server.levels().above(start))
                    .anyMatch(excess -> excess.startsWith("calls:")));
  }

  @Test
  void aWrongAnswerOnEitherPortIsNoticed() throws Exception {
    server.admin("bystander").stub("Echo: {reply: {text: wrong}}");

    assertThat(sendBystanderAway()).contains("wrong", "200 {\"text\":\"wrong\"}");
  }
}
