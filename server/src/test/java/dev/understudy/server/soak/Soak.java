package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import io.grpc.CallOptions;
import io.grpc.Metadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;

/**
 * What every case has in common: a {@link Bystander} must get right answers throughout, and
 * afterwards the server's {@link Levels} must return to where they were before the first case.
 */
@Timeout(600)
abstract class Soak {
  static final Path DESCRIPTORS = Path.of("/proc/self/fd");

  /** Set by {@code bench/soak}. */
  static final boolean FULL_SIZE = Boolean.getBoolean("soak.full");

  static Subject server;
  static Levels start;

  Caller caller;

  private final List<AutoCloseable> opened = new ArrayList<>();
  private Bystander bystander;

  static int size(int brief, int full) {
    return FULL_SIZE ? full : brief;
  }

  static ConditionFactory patiently() {
    return await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .atMost(Duration.ofSeconds(60));
  }

  /** Waits for a count to rise and then stay as it is. */
  static long awaitStandstill(LongSupplier count) {
    AtomicLong last = new AtomicLong();
    patiently()
        .during(Duration.ofMillis(size(500, 3000)))
        .until(() -> last.getAndSet(count.getAsLong()) == last.get() && last.get() > 0);
    return last.get();
  }

  @BeforeAll
  static void startServer() throws Exception {
    assumeTrue(Files.isDirectory(DESCRIPTORS), "counting sockets needs Linux");
    if (server == null) {
      server = new Subject();
      startLazyThreads();
      // The connections just used take a moment to close.
      awaitStandstill(() -> server.levels().sockets());
      start = server.levels();
      report("at the start", start);
    }
  }

  private static void startLazyThreads() throws IOException {
    for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
      try (Caller caller = new Caller(server.grpcPort);
          RawSocket socket = new RawSocket(server.httpPort)) {
        assertThat(caller.call("Count", Notes.text(""))).isEqualTo("" + (i + 1));
        assertThat(
                socket.post(
                    "Hang", "application/json", "{}".getBytes(UTF_8), "connect-timeout-ms: 50"))
            .startsWith("504");
      }
    }
    warmScripts();
    // Its client keeps this connection for later requests.
    server.admin("").send("POST /reset?allScopes=true").assertDone();
  }

  /** The JavaScript engine keeps the closure of a path that has run only once, and its call. */
  static void warmScripts() {
    try (Caller caller = new Caller(server.grpcPort)) {
      for (int i = 0; i < 2; i++) {
        Function<String, Caller.Pending> open =
            method ->
                caller.open(
                    method,
                    "",
                    CallOptions.DEFAULT.withDeadlineAfter(300, TimeUnit.MILLISECONDS),
                    new Metadata());
        List.of(
                open.apply("Sleep").ask(Notes.text("")),
                open.apply("Sip").tell(Notes.text("")),
                open.apply("Sip"))
            .forEach(call -> call.answer().join());
      }
    }
  }

  @BeforeEach
  void begin() {
    caller = closedAfterwards(new Caller(server.grpcPort));
    bystander = new Bystander(server);
  }

  @AfterEach
  void othersWereAnsweredAndNothingIsLeft(TestInfo test) throws Exception {
    List<String> wrong = bystander.stop();
    for (AutoCloseable each : opened) {
      each.close();
    }
    assertThat(wrong).as("wrong answers to another client").isEmpty();
    report(test.getDisplayName() + ": " + bystander.summary(), awaitStartingLevels());
    assertThat(server.takeLog())
        .doesNotContain("OutOfMemory", "OutOfDirectMemory", "LEAK:", "StackOverflow");
  }

  Levels awaitStartingLevels() {
    Levels[] now = new Levels[1];
    patiently()
        .untilAsserted(
            () -> {
              server.admin("").send("POST /reset?allScopes=true").assertDone();
              now[0] = server.levels();
              assertThat(now[0].above(start)).isEmpty();
            });
    return now[0];
  }

  /** For a case that refuses every client, or measures what another would disturb. */
  List<String> sendBystanderAway() throws InterruptedException {
    List<String> wrong = List.copyOf(bystander.stop());
    bystander.stop().clear();
    return wrong;
  }

  <T extends AutoCloseable> T closedAfterwards(T resource) {
    opened.add(resource);
    return resource;
  }

  /** The journal's calls in a scope. */
  static List<JsonNode> journal(String scope) {
    return Lists.newArrayList(server.admin(scope).get("/calls?messages=none").get("calls"));
  }

  static void report(String moment, Levels levels) {
    if (FULL_SIZE) {
      System.out.println("soak: " + moment + "\nsoak:   " + levels);
    }
  }
}
