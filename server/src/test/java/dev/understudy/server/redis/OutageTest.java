package dev.understudy.server.redis;

import static dev.understudy.server.redis.Replica.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.server.Cli;
import dev.understudy.server.admin.Shop;
import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.Page;
import dev.understudy.testing.SelfSigned;
import io.grpc.Status;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** A Redis that is absent, goes away, or will not do. */
class OutageTest {
  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Shop.writeTo(folder);
  }

  @Test
  void atStartItIsOneClearError() {
    int port = Daemon.freePort();
    Command run =
        Cli.run("serve", folder, "--port", 0, "--state", "redis://:hunter2@127.0.0.1:" + port);

    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err().lines())
        .singleElement()
        .asString()
        .contains("Redis at 127.0.0.1:" + port + " cannot be reached", "refused");
    assertThat(run.err()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://:hunter2@h",
        "redis://:hunter2@",
        "redis://:hunter2@h:99999",
        "redis://:hunter2@h?prefx=a",
        "redis://:hunter2@h?prefix=a*"
      })
  void aBadUrlIsRefusedWithoutItsPassword(String url) {
    Command run = Cli.run("serve", folder, "--state", url);

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("--state ").doesNotContain("hunter2");
  }

  @Test
  void aNewerFormatIsRefusedByName() {
    try (Daemon redis = Daemon.redis(folder);
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      jedis.set("understudy:format", "2");

      assertThatThrownBy(() -> new Replica(folder, redis.url()))
          .hasMessageContainingAll("data of format 2", "only format 1");
      assertThat(jedis.keys("*")).containsExactly("understudy:format");
      assertThat(Page.read("docs/redis.md").text())
          .contains("The format's version is `" + Link.FORMAT + "`");
    }
  }

  @Test
  void takesTlsAndAPassword() throws IOException {
    SelfSigned own = SelfSigned.create(folder, "redis", "EC");
    try (Daemon redis =
        Daemon.redis(
            folder,
            "--tls-port",
            "--tls-cert-file",
            own.certificate(),
            "--tls-key-file",
            own.key(),
            "--tls-auth-clients",
            "no",
            "--requirepass",
            "p@ss/é",
            "--bind",
            "127.0.0.1",
            "-127.0.0.2")) {
      String url = "rediss://:p%40ss%2Fé@127.0.0.1:" + redis.port;
      String trusting = url + "?ca=" + URLEncoder.encode(own.certificate().toString(), UTF_8);
      try (Replica replica = new Replica(folder, trusting)) {
        replica.admin.stub("Get: {times: 1, reply: {}}");
        assertThat(replica.client.call("Get", "{}").code()).isEqualTo(Status.Code.OK);
      }

      assertThatThrownBy(() -> new Replica(folder, url)).hasMessageContaining("certification path");
      assertThatThrownBy(() -> new Replica(folder, trusting.replace("ss%2F", "")))
          .hasMessageContaining("wants another password");
      // The certificate does not name this address. Not every system has it, which fails as well.
      assertThatThrownBy(() -> new Replica(folder, trusting.replace("127.0.0.1", "127.0.0.2")))
          .hasMessageContaining("cannot be reached");
    }
  }

  @Test
  void statelessStubsGoOnAndEverythingRecovers() throws IOException {
    try (Daemon redis = Daemon.redis(folder, "--appendonly", "yes", "--appendfsync", "always");
        Replica one = new Replica(folder, redis.url(), Map.of("journal-calls", "10"));
        Replica two = new Replica(folder, redis.url(), Map.of("journal-calls", "10"))) {
      one.admin.stub(
          "Get: [{when: {id: 1}, times: 2, reply: {note: counted}}, {reply: {note: plain}}]");
      two.client.call("Get", "{id: 1}");

      redis.kill();
      eventually(() -> assertThat(two.healthz()).startsWith("503 Redis at 127.0.0.1:"));
      assertThat(two.client.call("Get", "{id: 1}").error()).startsWith("UNAVAILABLE: Redis at");
      for (int i = 0; i < 30; i++) {
        assertThat(two.client.call("Get", "{}").reply()).contains("plain");
      }
      assertThat(two.admin.send("POST /stubs", "Cancel: {reply: {}}").error())
          .startsWith("503 Redis at");
      assertThat(two.admin.send("GET /calls").status()).isEqualTo(503);
      assertThat(two.admin.send("GET /calls/events").status()).isEqualTo(503);

      redis.start();
      eventually(() -> assertThat(List.of(one.healthz(), two.healthz())).containsOnly("200 ok"));
      JsonNode journal = one.admin.get("/calls");
      assertThat(journal.get("dropped").asInt()).isPositive();
      assertThat(journal.get("total").asInt() + journal.get("dropped").asInt()).isEqualTo(32);
      assertThat(two.client.call("Get", "{id: 1}").reply()).contains("counted");
      assertThat(two.client.call("Get", "{id: 1}").reply()).contains("plain");
      one.admin.stub("Get: {reply: {note: later}}");
      assertThat(two.client.call("Get", "{}").reply()).contains("later");
      assertThat(two.log()).containsOnlyOnce("cannot be reached").containsOnlyOnce("is back");
    }
  }

  @Test
  void replicasFollowARedisThatHasLostItsData() throws IOException {
    try (Daemon redis = Daemon.redis(folder);
        Replica replica = new Replica(folder, redis.url());
        Jedis jedis = new Jedis("127.0.0.1", redis.port)) {
      replica.admin.stub("Get: {reply: {}}");

      jedis.flushAll();

      eventually(
          () ->
              assertThat(replica.client.call("Get", "{}").code())
                  .isEqualTo(Status.Code.UNIMPLEMENTED));
      assertThat(replica.log()).contains("has lost its data");
      replica.admin.stub("Get: {reply: {note: anew}}");
      assertThat(replica.client.call("Get", "{}").reply()).contains("anew");
    }
  }
}
