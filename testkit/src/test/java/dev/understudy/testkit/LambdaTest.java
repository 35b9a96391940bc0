package dev.understudy.testkit;

import static dev.understudy.testkit.Shop.nextLine;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import dev.understudy.testkit.Shop.GetRequest;
import dev.understudy.testkit.Shop.Order;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LambdaTest {
  @RegisterExtension static UnderstudyExtension server = Shop.builder().extension();

  private final TestClient client = Shop.client(server);

  @Test
  void matchAndReply() {
    server.stub("Get").reply("{note: odd}");
    server
        .stub("Get")
        .when(GetRequest.class, request -> request.id() % 2 == 0)
        .times(1)
        .reply(GetRequest.class, request -> new Order(request.id() / 2, "${data}"));

    assertThat(client.call("Get", "{id: 7}").reply()).contains("odd");
    assertThat(client.call("Get", "{id: 8}").reply()).isEqualTo("{'id':'4','note':'${data}'}");
    assertThat(client.call("Get", "{id: 8}").reply()).contains("odd");
    server.verify("Get").when(GetRequest.class, request -> request.id() == 8).times(2);
  }

  @Test
  void aMissNamesTheLambda() {
    String line = nextLine();
    server.stub("Get").when(GetRequest.class, request -> false).reply("{}");

    assertThat(client.call("Get", "{}").error()).contains("if: expected the lambda at " + line);
  }

  @Test
  void takeAndGiveStreams() {
    server
        .stub("Watch")
        .reply(GetRequest.class, request -> Stream.of("{id: 1}", new Order(request.id(), "")));
    server
        .stub("Import")
        .whenSequence(Order.class, orders -> orders.get(0).id() == 5)
        .replyToSequence(Order.class, orders -> Map.of("count", orders.size()));
    server.stub("Chat").reply(Order.class, order -> List.of(order, order));

    assertThat(client.call("Watch", "{id: 2}").replies())
        .containsExactly("{'id':'1'}", "{'id':'2'}");
    assertThat(client.call("Import", "{id: 5}", "{}", "{}").reply()).isEqualTo("{'count':3}");
    assertThat(client.call("Chat", "{id: 1}", "{id: 2}").replies())
        .containsExactly("{'id':'1'}", "{'id':'1'}", "{'id':'2'}", "{'id':'2'}");
    server.verify("Import").whenSequence(Order.class, orders -> orders.size() == 3).once();
  }

  @Test
  void workWithGeneratedTypes() {
    HealthCheckRequest request = HealthCheckRequest.newBuilder().setService("db").build();
    server
        .stub("Health/Check")
        .when(request)
        .reply(
            HealthCheckRequest.class,
            asked -> HealthCheckResponse.newBuilder().setStatusValue(asked.getService().length()));

    assertThat(HealthGrpc.newBlockingStub(server.channel()).check(request).getStatus())
        .isEqualTo(HealthCheckResponse.ServingStatus.NOT_SERVING);
    assertThat(server.calls("Health/Check").get(0).request(HealthCheckRequest.class))
        .isEqualTo(request);
  }

  @Test
  void mayBlockWithoutHoldingUpOtherCalls() {
    CompletableFuture<Boolean> matches = new CompletableFuture<>();
    CompletableFuture<String> reply = new CompletableFuture<>();
    server.stub("Get").when(GetRequest.class, request -> matches.join()).reply("{note: late}");
    server.stub("Watch").reply(GetRequest.class, request -> reply.join());
    server.stub("Cancel").reply("{note: quick}");
    OpenCall matching = client.open("Get").send("{}").halfClose();
    OpenCall replying = client.open("Watch").send("{}").halfClose();

    assertThat(client.call("Cancel", "{}").reply()).contains("quick");

    matches.complete(true);
    reply.complete("{note: late}");
    assertThat(matching.awaitEnd().reply()).contains("late");
    assertThat(replying.awaitEnd().reply()).contains("late");
  }

  @Test
  void failuresEndTheCall() {
    server
        .stub("Get")
        .trailer("x-a", "1")
        .reply(
            GetRequest.class,
            request ->
                switch ((int) request.id()) {
                  case 1 -> throw Status.NOT_FOUND.withDescription("gone").asRuntimeException();
                  case 2 -> throw new IllegalStateException("oops");
                  case 3 -> "{nope: 1}";
                  default -> null;
                });
    server.stub("Watch").reply(GetRequest.class, request -> Stream.generate(() -> Map.of()));
    server.stub("Import").reply(Order.class, order -> "{}");

    assertThat(client.call("Get", "{id: 1}").error()).isEqualTo("NOT_FOUND: gone");
    assertThat(client.call("Get", "{id: 1}").trailer("x-a")).containsExactly("1");
    assertThat(client.call("Get", "{id: 2}").error()).contains("INTERNAL", "oops");
    assertThat(client.call("Get", "{id: 3}").error())
        .contains("INTERNAL: LambdaTest.java:", "bad reply", "nope");
    assertThat(client.call("Get", "{id: 4}").error()).contains("gave null");
    assertThat(client.call("Watch", "{}").error()).contains("gave over 100000 replies");
    assertThat(client.call("Import").error()).contains("the client sent none");
  }

  @Test
  void aClassThatDoesNotFitFailsAtOnce() {
    Stubbing stub = server.stub("Get");

    String line = nextLine();
    assertThatThrownBy(() -> stub.reply(Order.class, order -> order))
        .hasMessageStartingWith(line)
        .hasMessageContaining("note");
  }
}
