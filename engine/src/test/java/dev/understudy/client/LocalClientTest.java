package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.Status.Code;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LocalClientTest extends ClientContract {
  @Override
  Channel openChannel() {
    return new LocalChannel(shop.engine);
  }

  @Test
  void servesGeneratedStubs() {
    HealthCheckRequest request = HealthCheckRequest.getDefaultInstance();

    assertThat(HealthGrpc.newBlockingStub(channel).check(request).getStatus())
        .isEqualTo(ServingStatus.SERVING);
  }

  @Test
  void contextValuesStayWithTheCaller() throws Exception {
    Context.Key<String> key = Context.keyWithDefault("user", "nobody");
    CompletableFuture<String> seen = new CompletableFuture<>();
    shop.answer(
        "Get",
        call -> {
          seen.complete(key.get() + " " + key.get(call.context()));
          Shop.echo(call);
        });
    Context.current().withValue(key, "ann").call(() -> client.call("Get").join());

    assertThat(seen).isCompletedWithValue("nobody nobody");
    assertThat(shop.lastCall().protocol()).isEqualTo("local");
  }

  @Test
  void aStoppedEngineIsUnavailable() {
    shop.answer("Get", call -> {});
    CompletableFuture<Result> open = client.call("Get");
    shop.engine.close();

    assertThat(open.join().status().getCode()).isEqualTo(Code.UNAVAILABLE);
    assertThat(client.call("Get").join().status().getCode()).isEqualTo(Code.UNAVAILABLE);
    assertThat(client.withDeadline(Duration.ofHours(1)).call("Get").join().status().getCode())
        .isEqualTo(Code.UNAVAILABLE);
  }
}
