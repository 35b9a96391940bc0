package dev.understudy.server.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ClientPauseMode;

/** Replicas under load: in a burst, and three behind nginx of which one is killed. */
class UnderLoadTest {
  private static final int CLIENTS = 8;
  private static final Map<String, String> CRUD = Map.of("crud", "true");

  private final Set<String> notes = ConcurrentHashMap.newKeySet();
  private final AtomicInteger created = new AtomicInteger();
  private final AtomicInteger limited = new AtomicInteger();
  private final AtomicInteger afterTheLimit = new AtomicInteger();
  private final CountDownLatch halfway = new CountDownLatch(40);
  private final CountDownLatch killed = new CountDownLatch(1);

  @TempDir Path folder;

  @BeforeEach
  void writeSchema() throws IOException {
    Files.writeString(
        folder.resolve("notes.proto"),
        """
        syntax = "proto3";
        service Notes {
          rpc CreateNote(Note) returns (Note);
          rpc GetNote(GetNoteRequest) returns (Note);
          rpc Ping(GetNoteRequest) returns (Pong);
        }
        message Note { int64 id = 1; string text = 2; }
        message GetNoteRequest { int64 id = 1; }
        message Pong { string text = 1; }
        """);
  }

  @Test
  void aBurstOfWritesTakesWorkInProportion() throws IOException {
    int burst = 200;
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url(), CRUD);
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      // Holds the calls' first reads back, so that they all read the same counter.
      jedis.clientPause(60_000, ClientPauseMode.WRITE);
      List<OpenCall> calls =
          Stream.generate(() -> replica.client.open("CreateNote").send("{}").halfClose())
              .limit(burst)
              .toList();
      Replica.eventually(
          () -> assertThat(replica.admin.get("/health").get("openCalls").asInt()).isEqualTo(burst));
      jedis.clientUnpause();

      assertThat(calls).map(call -> call.awaitEnd().reply()).doesNotHaveDuplicates();
      Matcher scripts = Pattern.compile("evalsha:calls=(\\d+)").matcher(jedis.info("commandstats"));
      assertThat(scripts.find()).isTrue();
      assertThat(Integer.parseInt(scripts.group(1))).isLessThan(30 * burst);
    }
  }

  @Test
  void noAcknowledgedWriteIsLostAndNoLimitIsPassed() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try (Daemon redis = Daemon.redis(folder);
        Replica one = new Replica(folder, redis.url(), CRUD);
        Replica two = new Replica(folder, redis.url(), CRUD);
        ServerProcess victim = ServerProcess.serve(folder, ".", "--crud", "--state", redis.url());
        Daemon nginx = Daemon.nginx(folder, one.port, two.port, victim.port());
        TestClient client =
            TestClient.connect(nginx.port, new SchemaLoader().path(folder).load().files())) {
      Admin doomed = new Admin(victim.httpPort(), "");
      doomed.stub("Ping: [{times: 100, reply: {text: limited}}, {reply: {text: free}}]");
      List<Future<?>> load =
          Stream.<Future<?>>generate(() -> threads.submit(() -> work(client)))
              .limit(CLIENTS)
              .toList();

      assertThat(halfway.await(60, TimeUnit.SECONDS)).isTrue();
      victim.awaitLog("OK");
      doomed.stub("Ping: {when: {id: 1}, reply: {text: last words}}");
      victim.kill();
      killed.countDown();
      for (Future<?> worker : load) {
        worker.get();
      }

      // A call that died with the replica may have used up a count.
      assertThat(limited.get()).isBetween(100 - CLIENTS, 100);
      assertThat(client.call("Ping", "{id: 1}").reply()).contains("last words");
      assertThat(notes).as("each has an id of its own").hasSize(created.get());
      assertThat(two.admin.get("/resources/Note").get("total").asInt())
          .isBetween(notes.size(), notes.size() + CLIENTS);
      for (String note : notes) {
        assertThat(two.client.call("GetNote", note.replaceFirst(",.*", "}")).reply())
            .isEqualTo(note);
      }
      assertThat(
              one.admin
                  .send("POST /verify", "{method: Ping, atLeast: 100}")
                  .json()
                  .get("passed")
                  .asBoolean())
          .isTrue();
    } finally {
      threads.shutdownNow();
    }
  }

  private Void work(TestClient client) throws InterruptedException {
    while (afterTheLimit.get() < 100) {
      Outcome note = client.call("CreateNote", "{text: '" + UUID.randomUUID() + "'}");
      if (note.code() == Status.Code.OK) {
        notes.add(note.reply());
        created.incrementAndGet();
      }
      // The writes go on meanwhile, but some of the hundred must be left for after the kill.
      if (limited.get() < 70 || killed.getCount() == 0) {
        Outcome pong = client.call("Ping", "{}");
        if (pong.code() == Status.Code.OK) {
          (pong.reply().contains("limited") ? limited : afterTheLimit).incrementAndGet();
          halfway.countDown();
        }
      }
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    }
    return null;
  }
}
