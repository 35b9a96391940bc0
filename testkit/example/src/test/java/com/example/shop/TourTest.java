package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.understudy.testkit.OpenStream;
import dev.understudy.testkit.Outage;
import dev.understudy.testkit.ReceivedCall;
import dev.understudy.testkit.Understudy;
import dev.understudy.testkit.UnderstudyExtension;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TourTest {
  @RegisterExtension
  static UnderstudyExtension server =
      Understudy.builder()
          .descriptors(OrdersGrpc.getServiceDescriptor())
          .stubs("classpath:order-stubs")
          .extension();

  private final OrderClient client = new OrderClient(server.channel());

  @Test
  void failsTwiceAndThenAnswers() {
    server.stub("Orders/Get").reply(Order.newBuilder().setState(State.PACKED));
    server.stub("Orders/Get").times(2).error(Status.UNAVAILABLE);

    assertThrows(StatusRuntimeException.class, () -> client.track(7));
    assertThrows(StatusRuntimeException.class, () -> client.track(7));
    assertEquals(State.PACKED, client.track(7));
  }

  @Test
  void usesLambdas() {
    server.stub("Orders/Cancel")
        .when(GetRequest.class, request -> request.getId() > 1000)
        .reply(GetRequest.class, request -> Order.newBuilder().setId(request.getId() + 1));

    assertEquals(1002, client.cancel(1001).getId());
    assertEquals(Order.newBuilder().setId(5).setNote("cancelled").build(), client.cancel(5));
  }

  @Test
  void pushesIntoAStream() {
    server.stub("Orders/Watch").stream("{state: PACKED}").hold();
    Iterator<Order> updates = client.watch(7);
    assertEquals(State.PACKED, updates.next().getState());

    OpenStream stream = server.takeStream("Orders/Watch");
    stream.push("{state: SHIPPED}");
    assertEquals(State.SHIPPED, updates.next().getState());
    stream.close();

    assertFalse(updates.hasNext());
  }

  @Test
  void survivesAnOutage() {
    server.stub("Orders/Get").reply("{state: PACKED}");

    try (Outage outage = server.outage()) {
      assertThrows(StatusRuntimeException.class, () -> client.track(7));
    }
    assertEquals(State.PACKED, client.track(7));
  }

  @Test
  void verifies() {
    server.stub("Orders/Get").reply("{}");
    client.track(7);
    CompletableFuture.runAsync(() -> client.cancel(7));

    server.verify(OrdersGrpc.getGetMethod()).whenExactly(GetRequest.newBuilder().setId(7)).once();
    server.verify("Orders/Get").whenAny("{id: {$gt: 7}}").never();
    server.verify("Orders/Cancel").when("{id: 7}").within(Duration.ofSeconds(10)).once();
    server.verify("Orders/Get").then("Orders/Cancel").when("{id: 7}").inOrder();
    server.verifyNoUnmatchedCalls();
    server.verifyNoUnusedStubs();

    ReceivedCall call = server.calls("Orders/Get").get(0);
    assertEquals(7, call.request(GetRequest.class).getId());
    assertNotNull(call.deadline());
  }
}
