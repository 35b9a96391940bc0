package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.understudy.server.admin.Admin;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Readers that stall, and writers that outrun their handlers. */
final class SlowPeersTest extends Soak {
  private static final ByteString KILOBYTE = Notes.text("k".repeat(1000));
  private static final String WEB = "application/grpc-web+proto";

  @Test
  void anEndlessStreamWaitsForAClientThatNeverReads() throws IOException {
    byte[] body = Notes.framed(KILOBYTE.size(), KILOBYTE);
    int rounds = size(1, 10);
    for (int i = 0; i < rounds; i++) {
      for (String method : List.of("Endless", "Pour")) {
        caller.open(method, "unread").tell(KILOBYTE);
        closedAfterwards(new RawSocket(server.grpcPort))
            .http2(method, "application/grpc", "unread")
            .data(body, true);
        closedAfterwards(new RawSocket(server.httpPort))
            .http2(method, WEB, "unread")
            .data(body, true);
        closedAfterwards(new RawSocket(server.httpPort))
            .http1(
                "POST /" + Caller.path(method),
                "content-type: " + WEB,
                "content-length: " + body.length,
                "x-understudy-scope: unread")
            .send(body);
      }
    }

    long replies =
        awaitStandstill(
            () ->
                journal("unread").stream()
                    .mapToLong(call -> call.get("responseCount").asLong())
                    .sum());

    // The sockets' own buffers take a few megabytes.
    assertThat(replies).isLessThan(rounds * 20_000L);
    assertThat(server.levels().calls()).isGreaterThanOrEqualTo(rounds * 8L);
  }

  @Test
  void aFloodWaitsForASlowHandler() throws IOException {
    List<Caller.Pending> floods = new ArrayList<>();
    AtomicLong sent = new AtomicLong();
    int rounds = size(1, 20);
    for (int i = 0; i < rounds; i++) {
      for (String method : List.of("Drip", "Sip")) {
        floods.add(caller.open(method, "flood"));
        RawSocket socket = closedAfterwards(new RawSocket(server.httpPort));
        socket.http1(
            "POST /" + Caller.path(method),
            "content-type: application/connect+proto",
            "content-length: " + Long.MAX_VALUE,
            "connect-timeout-ms: " + size(5_000, 20_000));
        new Thread(() -> flood(socket, sent)).start();
      }
    }

    long messages =
        awaitStandstill(
            () -> {
              for (Caller.Pending flood : floods) {
                for (; flood.call().isReady(); sent.incrementAndGet()) {
                  flood.call().sendMessage(KILOBYTE);
                }
              }
              return sent.get();
            });

    assertThat(messages).isLessThan(rounds * 30_000L);
    assertThat(journal("flood"))
        .hasSize(2 * rounds)
        .allMatch(call -> call.get("requestCount").asInt() <= 2);
    assertThat(floods).noneMatch(flood -> flood.answer().isDone());
  }

  @Test
  void unreadRequestsShareOneBudgetAndCostNoConnection() {
    List<Caller> callers =
        Stream.generate(() -> closedAfterwards(new Caller(server.grpcPort))).limit(100).toList();
    List<Caller.Pending> floods =
        IntStream.range(0, size(400, 1_200))
            .mapToObj(i -> callers.get(i % 100).open("Drip", ""))
            .toList();
    ByteString note = Notes.text("k".repeat(8000));
    AtomicLong sent = new AtomicLong();

    awaitStandstill(
        () -> {
          for (Caller.Pending flood : floods) {
            for (int i = 0; i < 8 && flood.call().isReady(); i++, sent.incrementAndGet()) {
              flood.call().sendMessage(note);
            }
          }
          return sent.get();
        });

    assertThat(
            floods.stream()
                .map(flood -> flood.answer().getNow("open").replaceFirst(":.*", ""))
                .distinct())
        .containsExactlyInAnyOrder("open", "RESOURCE_EXHAUSTED");
    // More than any one of those connections holds.
    ByteString large = Notes.text("k".repeat(4_000_000));
    patiently().until(() -> caller.call("Echo", large).equals(Notes.textOf(large)));
  }

  @Test
  void unreadRequestsOnTheHttpPortShareItToo() throws IOException {
    byte[] body = Notes.framed(KILOBYTE.size(), KILOBYTE);
    for (int i = 0; i < size(800, 2_000); i++) {
      RawSocket socket =
          closedAfterwards(new RawSocket(server.httpPort))
              .http2("Drip", "application/connect+proto", "unread");
      for (int sent = 0; sent < 60; sent++) {
        socket.data(body, false);
      }
    }

    patiently()
        .untilAsserted(
            () ->
                assertThat(journal("unread"))
                    .anyMatch(call -> call.path("status").asText().equals("RESOURCE_EXHAUSTED")));
  }

  @Test
  void aDashboardThatStallsMissesCallsAndIsToldSo() throws Exception {
    for (int i = 0; i < size(4, 60); i++) {
      assertThat(
              closedAfterwards(new RawSocket(server.httpPort))
                  .http1("GET /__admin/api/calls/events?allScopes=true")
                  .hears())
          .isTrue();
    }
    try (BufferedReader stalled = server.admin("").events("")) {
      int calls = size(8_000, 200_000);
      Map<String, Integer> answers =
          Caller.tally(calls, i -> caller.open("Echo", "").ask(KILOBYTE).answer());

      assertThat(answers).isEqualTo(Map.of(Notes.textOf(KILOBYTE), calls));
      assertThat(Admin.next(stalled, "missed").get("count").asLong()).isPositive();
    }
  }

  @Test
  void standardErrorThatNobodyReadsHoldsNothingUp() throws Exception {
    int calls = size(2_000, 100_000);
    server.setReadingLog(false);
    try {
      // A pipe holds 64 KiB, and the log is rationed once it is flooded.
      patiently()
          .until(
              () -> {
                caller.call("Shout", KILOBYTE);
                caller.call("x".repeat(1000), KILOBYTE);
                return server.unreadLog() > 48 << 10;
              });
      Map<String, Integer> answers =
          Caller.tally(
              calls, i -> caller.open(i % 2 == 0 ? "Shout" : "Echo", "").ask(KILOBYTE).answer());
      server.write("changing.yaml", "Version: {reply: {text: unlogged}}");

      assertThat(answers).isEqualTo(Map.of(Notes.textOf(KILOBYTE), calls));
      patiently().until(() -> caller.call("Version", KILOBYTE).equals("unlogged"));
      server.takeLog();
    } finally {
      server.setReadingLog(true);
    }
    server.awaitLog("too many to list");
  }

  private static void flood(RawSocket socket, AtomicLong sent) {
    try {
      while (sent.incrementAndGet() < 1_000_000) {
        socket.send(Notes.framed(KILOBYTE.size(), KILOBYTE));
      }
    } catch (IOException closed) {
      sent.decrementAndGet();
    }
  }
}
