package dev.understudy.server.redis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.server.admin.Admin;
import dev.understudy.server.admin.AdminContract;
import dev.understudy.server.admin.Shop;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The admin API's contract, with changes going to one replica and calls to another. */
class ReplicasTest extends AdminContract {
  @TempDir static Path folder;
  private static Daemon redis;
  private static Replica one;
  private static Replica two;

  @BeforeAll
  static void start() throws IOException {
    redis = Daemon.redis(Shop.writeTo(folder));
    one = new Replica(folder, redis.url());
    two = new Replica(folder, redis.url());
  }

  @AfterAll
  static void stop() {
    if (redis != null) {
      two.close();
      one.close();
      redis.close();
    }
  }

  @Override
  protected int adminPort() {
    return one.admin.port();
  }

  @Override
  protected TestClient sharedClient() {
    return two.client;
  }

  @Test
  void aStubIsInForceEverywhereOnceItHasBeenAnswered() {
    for (int i = 1; i <= 30; i++) {
      admin.stub("Get: {reply: {id: " + i + "}}");
      assertThat(client.call("Get", "{}").reply()).isEqualTo("{'id':'" + i + "'}");
    }
  }

  @Test
  void callsOnDifferentReplicasKeepTheirOrderAndHaveTheirOwnNumbers() {
    TestClient other = one.client.withHeader("x-understudy-scope", scope);
    IntStream.rangeClosed(1, 40)
        .forEach(i -> (i % 2 == 0 ? client : other).call("Cancel", "{id: " + i + "}"));

    JsonNode calls = admin.get("/calls").get("calls");
    assertThat(calls).extracting(call -> call.at("/requests/0/id").asInt()).isSorted().hasSize(40);
    assertThat(calls).extracting(call -> call.get("id").asLong()).doesNotHaveDuplicates();
  }

  @Test
  void ofTwoReplicasThatAddOneIdAtOnceOneIsRefused() {
    for (int i = 0; i < 10; i++) {
      String stub = "Get: {id: mine" + i + ", reply: {}}";
      List<CompletableFuture<Integer>> statuses =
          Stream.of(admin, new Admin(two.admin.port(), scope))
              .map(
                  to ->
                      CompletableFuture.supplyAsync(
                          () -> to.send("POST /stubs", stub).status(),
                          task -> new Thread(task).start()))
              .toList();
      assertThat(statuses).map(CompletableFuture::join).containsExactlyInAnyOrder(200, 400);
    }
  }

  @Test
  void everythingSurvivesARestartOfAllReplicas() throws IOException {
    String url = redis.url() + "?prefix=restart";
    try (Replica first = new Replica(folder, url)) {
      first
          .admin
          .send(
              "PUT /schemas/late.proto",
              "syntax = 'proto3'; import 'shop.proto'; service Late { rpc Ask(shop.GetRequest) returns (shop.Order); }")
          .json();
      first.admin.stub("Ask: [{times: 2, reply: {note: 007}}, {reply: {note: spent}}]");
      first.admin.stub("Get: {scenario: {name: s, from: start, to: next}, reply: {}}");
      first.admin.send("PUT /state/k", "1").assertDone();
      first.client.call("Get", "{}");
      first.client.open("Late/Ask", Shop.get()).send("{}").finish();
    }
    try (Replica second = new Replica(folder, url)) {
      assertThat(second.admin.get("/calls").findValuesAsText("method"))
          .containsExactly("shop.Orders/Get", "Late/Ask");
      assertThat(
              second
                  .admin
                  .send("POST /verify", "noUnusedStubs: true")
                  .json()
                  .get("message")
                  .asText())
          .contains("found 1 unused", "spent");
      assertThat(second.client.call("Ask", "{}").reply()).isEqualTo("{'note':'007'}");
      assertThat(second.client.call("Ask", "{}").reply()).contains("spent");
      assertThat(second.client.call("Get", "{}").error()).contains("state next");
      assertThat(second.admin.get("/state/k").asInt()).isEqualTo(1);
    }
    assertThat(one.admin.send("GET /state/k").status()).as("under another prefix").isEqualTo(404);
  }

  @Test
  void theSharedJournalIsBoundedAndCountsWhatItDrops() throws IOException {
    try (Replica small = new Replica(folder, redis.url() + "/1", Map.of("journal-calls", "5"))) {
      for (int i = 0; i < 12; i++) {
        small.client.call(i < 4 ? "Get" : "Cancel", "{}");
        small.admin.get("/calls");
      }

      assertThat(small.admin.get("/calls").get("calls")).hasSize(5);
      assertThat(small.admin.get("/calls").get("dropped").asInt()).isEqualTo(7);
      assertThat(small.admin.get("/calls?method=Cancel").get("dropped").asInt()).isEqualTo(3);
      assertThat(small.admin.get("/calls?scope=other").get("dropped").asInt()).isZero();
      small.admin.send("POST /reset").assertDone();
      assertThat(small.admin.get("/calls").get("dropped").asInt()).isZero();
    }
  }

  @Test
  void eachAttemptIsCountedOnceAmongTheReplicas() {
    admin.stub("Get: {reply: {id: '${attempt}'}}");
    TestClient other = one.client.withHeader("x-understudy-scope", scope);

    List<OpenCall> calls =
        IntStream.range(0, 100)
            .mapToObj(i -> (i % 2 == 0 ? client : other).open("Get").send("{}").halfClose())
            .toList();

    assertThat(calls)
        .extracting(call -> call.awaitEnd().reply())
        .containsExactlyInAnyOrderElementsOf(
            IntStream.rangeClosed(1, 100).mapToObj(i -> "{'id':'" + i + "'}").toList());
  }
}
