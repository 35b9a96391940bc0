package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.grpc.CallOptions;
import io.grpc.Metadata;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Calls and connections that the client gives up, or never ends. */
final class AbandonedCallsTest extends Soak {
  private static final List<String> WAITING =
      List.of("Hang", "Slow", "Sleep", "Drip", "Sip", "Endless", "Pour");
  private static final ByteString NOTE = Notes.text("n".repeat(5000));

  @Test
  void cancelledAndTimedOutCallsLeaveNothing() throws Exception {
    int each = size(1_500, 50_000);
    Map<String, Integer> timedOut =
        Caller.tally(
            each,
            i ->
                caller
                    .open(
                        WAITING.get(i % 5),
                        "",
                        CallOptions.DEFAULT.withDeadlineAfter(1 + i % 40, TimeUnit.MILLISECONDS),
                        new Metadata())
                    .ask(NOTE)
                    .answer()
                    // The server's own timer resets the stream, and may be the first to fire.
                    .thenApply(
                        answer ->
                            answer.matches("(?s)DEADLINE_EXCEEDED.*|CANCELLED.*RST_STREAM.*")
                                ? "late"
                                : answer));
    Map<String, Integer> cancelled =
        Caller.tally(
            each,
            i -> {
              // An hour's deadline, so that a timer left behind stays to be counted.
              Caller.Pending pending =
                  caller
                      .open(
                          WAITING.get(i % WAITING.size()),
                          "",
                          CallOptions.DEFAULT.withDeadlineAfter(1, TimeUnit.HOURS),
                          new Metadata())
                      .tell(NOTE);
              // Once a later call has been answered, the server has this one.
              return caller
                  .open("Echo", "")
                  .ask(NOTE)
                  .answer()
                  .thenCompose(echo -> pending.cancel().answer());
            });

    assertThat(timedOut).isEqualTo(Map.of("late", each));
    assertThat(cancelled).isEqualTo(Map.of("CANCELLED: by the test", each));
  }

  @Test
  void connectionsDroppedInTheMiddleOfAMessageLeaveNothing() throws IOException {
    for (int i = 0; i < size(140, 10_000); i++) {
      byte[] part = Notes.framed(1 << 20, ByteString.copyFrom(new byte[i * 997 % 60_000]));
      String method = i % 3 == 0 ? "Echo" : i % 3 == 1 ? "Drip" : "Sip";
      try (RawSocket socket = new RawSocket(i % 7 < 2 ? server.grpcPort : server.httpPort)) {
        switch (i % 7) {
          case 0 -> socket.http2(method, "application/grpc", "dropped").data(part, false).hears();
          case 1 -> socket.http2(method, "application/grpc", "dropped").send(new byte[] {0, 1});
          case 2 ->
              socket.http2(method, "application/grpc-web", "dropped").data(part, false).hears();
          case 3 ->
              socket
                  .http1(
                      "POST /" + Caller.path(method),
                      "content-type: application/grpc-web",
                      "content-length: 2000000",
                      "grpc-timeout: 1H")
                  .send(part);
          case 4 ->
              socket
                  .http1(
                      "POST /" + Caller.path(method),
                      "content-type: application/json",
                      "transfer-encoding: chunked")
                  .send(new byte[] {'f', '\r', '\n', '{'});
          case 5 -> socket.http1("POST /__admin/api/stubs", "content-length: 2000000").send(part);
          default -> socket.send(new byte[] {'P', 'O'});
        }
        if (i % 2 == 0) {
          socket.resetOnClose();
        }
      }
    }

    patiently()
        .untilAsserted(
            () ->
                assertThat(journal("dropped"))
                    .isNotEmpty()
                    .allMatch(call -> call.get("cancelled").asBoolean()));
  }

  @Test
  void atTheLimitOfOpenCallsTheConnectionThatHoldsMostGivesWay() throws Exception {
    List<Caller.Pending> most = hang(caller, 20_000);
    patiently().until(() -> openCalls() > 10_000);
    assertThat(most.stream().filter(call -> call.answer().isDone())).isEmpty();

    try (Caller second = new Caller(server.grpcPort)) {
      List<Caller.Pending> fewer = hang(second, 12_000);

      assertThat(fewer.get(11_999).answer().join())
          .matches("RESOURCE_EXHAUSTED: \\d+ calls are already open; end some, or raise -Xmx");
      assertThat(fewer.stream().filter(call -> !call.answer().isDone()).count())
          .isGreaterThan(4_500);
      assertThat(most.stream().map(call -> call.answer().getNow("")).distinct())
          .anyMatch(answer -> answer.contains("this connection held the most"));
      for (int i = 0; i < size(20, 2_000); i++) {
        try (Caller newcomer = new Caller(server.grpcPort)) {
          assertThat(newcomer.call("Echo", NOTE)).isEqualTo(Notes.textOf(NOTE));
        }
      }
      // Those still waiting go first, or the client would start them as it closes.
      Lists.reverse(most).forEach(Caller.Pending::cancel);
    }
  }

  @Test
  void atTheLimitOfConnectionsIdleOnesGiveWay() throws Exception {
    Caller.Pending busy = caller.open("Hang", "").ask(ByteString.EMPTY);
    for (int port :
        FULL_SIZE ? List.of(server.httpPort, server.grpcPort) : List.of(server.httpPort)) {
      List<RawSocket> idle = new ArrayList<>();
      // One for every 32 KiB of a heap that is a little under 256 MiB.
      for (int i = 0; i < 8192; i++) {
        idle.add(closedAfterwards(new RawSocket(port)));
      }

      assertThat(idle.get(8191).http2("Echo", "application/grpc", "").hears()).isTrue();
      // The gRPC port greets each connection first.
      assertThat(idle.get(0).readAll()).hasSizeLessThan(100);
      assertThat(busy.answer()).isNotDone();
      // After another case's flood the log only counts warnings for a while, so cause more.
      patiently()
          .until(
              () -> {
                for (int i = 0; i < 100; i++) {
                  idle.add(closedAfterwards(new RawSocket(port)));
                }
                return server.hasLogged("the most idle were dropped");
              });
      for (RawSocket socket : idle) {
        socket.resetOnClose();
        socket.close();
      }
    }
  }

  private static List<Caller.Pending> hang(Caller caller, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> caller.open("Hang", "").ask(ByteString.EMPTY))
        .toList();
  }

  private static int openCalls() throws IOException {
    try (RawSocket socket = new RawSocket(server.httpPort)) {
      String metrics = socket.http1("GET /metrics", "connection: close").readAll();
      return Integer.parseInt(metrics.replaceFirst("(?s).*\nunderstudy_open_calls (\\d+).*", "$1"));
    }
  }
}
