package dev.understudy.server.redis;

import static dev.understudy.server.redis.Replica.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import dev.understudy.server.admin.Shop;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** A Redis that is full or forgetful, and replicas that die. */
class LossTest {
  private static final String NEVER = "{method: Get, times: 0}";

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Shop.writeTo(folder);
  }

  private static String verdict(Admin admin, String claim) {
    Admin.Answer answer = admin.send("POST /verify", claim);
    return answer.status() == 200 && answer.json().get("passed").asBoolean()
        ? "passed"
        : answer.body();
  }

  @Test
  void aFullRedisCanStillBeReadAndEmptied() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica one = new Replica(folder, redis.url());
        Replica two = new Replica(folder, redis.url());
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      String id = one.admin.stub("Get: {times: 5, reply: {}}");
      one.admin.stub("Watch: {reply: {}}");
      two.client.call("Get", "{}").reply();
      assertThat(one.admin.get("/calls").get("total").asInt()).isOne();

      jedis.configSet("maxmemory", "1");

      eventually(() -> assertThat(one.healthz()).startsWith("503").contains("out of memory"));
      assertThat(two.client.call("Get", "{}").error())
          .contains("RESOURCE_EXHAUSTED", "out of memory");
      assertThat(one.admin.send("POST /stubs", "Get: {reply: {}}").status()).isEqualTo(507);
      assertThat(one.admin.get("/stubs").toString()).contains(id);
      assertThat(one.admin.get("/calls").get("dropped").asInt()).isOne();
      assertThat(verdict(one.admin, "{method: Get, times: 1}")).contains("cannot tell");
      new Replica(folder, redis.url()).close();
      for (String route :
          List.of(
              "DELETE /stubs/" + id,
              "DELETE /calls",
              "DELETE /stubs",
              "POST /reset",
              "POST /reset?allScopes=true")) {
        one.admin.send(route).assertDone();
      }
      assertThat(jedis.keys("*")).noneMatch(key -> key.matches(".*:(added|chunk.*|state:.*)"));

      jedis.configSet("maxmemory", "0");
      eventually(() -> assertThat(one.healthz()).isEqualTo("200 ok"));
    }
  }

  @Test
  void aForgottenScriptFailsNoCallAndCountsNoneTwice() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url());
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      replica.admin.stub("Get: {reply: {id: '${attempt}'}}");
      for (int i = 1; i <= 20; i++) {
        jedis.scriptFlush();
        assertThat(replica.client.call("Get", "{}").reply()).isEqualTo("{'id':'" + i + "'}");
      }
      assertThat(replica.log()).doesNotContain("NOSCRIPT");
    }
  }

  @Test
  void oneCallIsReadWithoutTheOthers() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url());
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      replica.client.call("Cancel", "{id: 7}");
      long id = replica.admin.get("/calls").at("/calls/0/id").asLong();
      for (int i = 0; i < 20; i++) {
        replica.client.call("Get", "{customer: " + "x".repeat(200_000) + "}");
      }
      assertThat(replica.admin.get("/calls?messages=none").get("total").asInt()).isEqualTo(21);
      jedis.configResetStat();

      assertThat(replica.admin.get("/calls/" + id).at("/requests/0/id").asText()).isEqualTo("7");

      assertThat(
              Long.parseLong(
                  jedis.info("stats").replaceFirst("(?s).*total_net_output_bytes:(\\d+).*", "$1")))
          .isLessThan(200_000);
    }
  }

  @Test
  void aKilledReplicaLeavesDoubtUntilAResetAndOneThatStopsLeavesNone() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url())) {
      new Replica(folder, redis.url()).close();
      assertThat(verdict(replica.admin, NEVER)).isEqualTo("passed");

      try (ServerProcess doomed = ServerProcess.serve(folder, ".", "--state", redis.url());
          TestClient client = doomed.client()) {
        client.call("Cancel", "{}");
        assertThat(verdict(replica.admin, "{method: Cancel, times: 1}")).isEqualTo("passed");
        doomed.kill();
      }

      Admin scoped = new Admin(replica.admin.port(), "a");
      for (String claim :
          List.of(NEVER, "{method: Cancel, times: 1}", "{noUnmatchedCalls: true}")) {
        assertThat(verdict(replica.admin, claim))
            .contains("cannot tell", "calls may have been lost");
      }
      assertThat(verdict(replica.admin, "{method: Cancel, atLeast: 1}")).isEqualTo("passed");
      assertThat(scoped.get("/calls").path("lost").asBoolean()).isTrue();
      scoped.send("POST /reset").assertDone();
      assertThat(verdict(scoped, NEVER)).isEqualTo("passed");
      assertThat(verdict(replica.admin, NEVER)).contains("cannot tell");
      replica.admin.send("POST /reset?allScopes=true").assertDone();
      assertThat(verdict(new Admin(replica.admin.port(), "b"), NEVER)).isEqualTo("passed");
    }
  }

  @Test
  void anEmptiedRedisLeavesDoubtThoughTheReplicaThatTookTheCallsHasGone() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url());
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      try (Replica other = new Replica(folder, redis.url())) {
        other.client.call("Get", "{}");
      }

      jedis.flushAll();

      assertThat(verdict(replica.admin, NEVER)).contains("cannot tell");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"everything", "a snapshot", "nothing"})
  void aRestartOfRedisThatKeeps(String kept) throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url())) {
      replica.admin.stub("Get: {reply: {id: '${attempt}'}}");
      for (String moment : List.of("a snapshot", "everything")) {
        replica.client.call("Get", "{}").reply();
        replica.admin.get("/calls");
        if (kept.equals(moment)) {
          try (Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
            jedis.save();
          }
        }
      }

      redis.kill();
      eventually(() -> assertThat(replica.healthz()).startsWith("503"));
      redis.start();
      eventually(() -> assertThat(replica.healthz()).isEqualTo("200 ok"));

      assertThat(verdict(replica.admin, "{method: Get, times: 2}"))
          .matches(
              kept.equals("everything")
                  ? "passed"
                  : "(?s).*cannot tell.*calls may have been lost.*");
      Outcome next = replica.client.call("Get", "{}");
      switch (kept) {
        case "everything" -> assertThat(next.reply()).contains("3");
        case "a snapshot" -> assertThat(next.reply()).contains("2");
        default -> assertThat(next.code()).isEqualTo(Status.Code.UNIMPLEMENTED);
      }
      replica.admin.send("POST /reset").assertDone();
      assertThat(verdict(replica.admin, NEVER)).isEqualTo("passed");
    }
  }
}
