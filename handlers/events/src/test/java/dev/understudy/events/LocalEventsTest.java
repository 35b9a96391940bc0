package dev.understudy.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.call.MetadataValues;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Events and effects with no broker. */
class LocalEventsTest {
  private static final String TOPICS = StandIn.PAGE.block("yaml", "topics:");
  @TempDir Path folder;

  @Test
  void thePagesStubsPublishAndCallBackInTheCallersScope() throws IOException {
    try (StandIn shop = new StandIn(folder, TOPICS, StandIn.PAGE.block("yaml", "publish:"))) {
      TestClient client = shop.client.withHeader("x-understudy-scope", "mine");
      assertThat(client.call("Place", "{customer: Zoë}").reply()).isEqualTo("{'id':'7'}");
      assertThat(shop.calls("topic/order.placed"))
          .singleElement()
          .satisfies(
              event -> {
                assertThat(event.scope()).isEqualTo("mine");
                assertThat(event.unmatched()).isFalse();
                assertThat(MetadataValues.toMap(event.metadata()))
                    .containsEntry("source", List.of("shop"))
                    .containsEntry("x-event-key-bin", List.of("Wm/Dqw=="));
              });
      client.call("payment_settled", "{order_id: 3}").reply();
      client.call("payment_settled", "{order_id: 4, paid: true}").reply();
      assertThat(shop.ids("topic/payment.settled")).containsExactly(3L, 4L);
      await().untilAsserted(() -> assertThat(shop.ids("shop.Shipping/Ship")).containsExactly(4L));
      assertThat(shop.calls("shop.Shipping/Ship").get(0).scope()).isEqualTo("mine");
    }
  }

  @Test
  void eventsOfOneKeyAreHandledInOrderAndThePublisherDoesNotWait() throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            """
        Place: {publish: {topic: order.placed, key: "${request.customer}", value: "${request}"}}
        topic/order.placed:
          - {when: {id: 1}, delay: 300ms, invoke: {method: Ship, request: "${request}"}, error: ABORTED}
          - {when: {id: 9}, fault: hang}
          - {invoke: {method: Ship, request: "${request}"}}
        "*": {}
        """)) {
      Stream.of(
              "{id: 9, customer: b}",
              "{id: 1, customer: a}",
              "{id: 2, customer: a}",
              "{id: 3, customer: a}")
          .forEach(order -> shop.client.call("Place", order).reply());
      await()
          .untilAsserted(
              () -> assertThat(shop.ids("shop.Shipping/Ship")).containsExactly(1L, 2L, 3L));
    }
  }

  @Test
  void eventsThatSetEachOtherOffStop() throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            "topic/order.placed: {publish: {topic: order.placed}}\nPlace: {publish: {topic: order.placed}}")) {
      shop.client.call("Place", "{}").reply();
      await().untilAsserted(() -> assertThat(shop.calls("topic/order.placed")).hasSize(16));
      assertThat(shop.log)
          .anyMatch(
              line ->
                  line.contains("topic/order.placed (not sent) RESOURCE_EXHAUSTED")
                      && line.contains("limit of 16"));
    }
  }

  @Test
  void waitingEffectsAreBoundedAndEndAtAReset() throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            "Place: {publish: [" + "{topic: order.placed, delay: 1h},".repeat(100) + "]}")) {
      for (int i = 0; i < 100; i++) {
        shop.client.call("Place", "{}").reply();
      }
      assertThat(shop.client.call("Place", "{}").code()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
      assertThat(shop.calls("topic/order.placed (not sent)")).hasSize(100);
      shop.server.offers().get(ServerControl.class).reset(null, false);
      shop.client.call("Place", "{}").reply();
      assertThat(shop.calls("topic/order.placed (not sent)")).isEmpty();
    }
  }

  @Test
  void aResetEndsEventsThatWaitOrFanOut() throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            """
        topic/order.placed: {delay: 1h}
        topic/payment.settled: {publish: [&again {topic: payment.settled}, *again, *again]}
        """)) {
      shop.client.withHeader("x-event-key", "k").call("order_placed", "{}").reply();
      shop.client.withHeader("x-event-key", "k").call("order_placed", "{}").reply();
      shop.client.call("payment_settled", "{}").reply();

      shop.server.offers().get(ServerControl.class).reset(null, false);

      await().during(Duration.ofMillis(200)).until(() -> shop.server.engine().openCalls() == 0);
      assertThat(shop.calls("topic/payment.settled")).isEmpty();
    }
  }

  @Test
  void aCallFromBeforeAResetPublishesNothingAndAStopSaysWhatWasNotSent() throws IOException {
    StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            "Place: {delay: 1s, publish: {topic: order.placed}}\nShip: {publish: {topic: order.placed, delay: 1h}}");
    try (shop) {
      OpenCall slow = shop.client.open("Place").send("{}").halfClose();
      await().pollInterval(Duration.ofMillis(5)).until(() -> shop.server.engine().openCalls() == 1);
      shop.server.offers().get(ServerControl.class).reset(null, false);
      assertThat(slow.awaitEnd().code()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(shop.calls("topic/order.placed")).isEmpty();
      shop.client.call("Ship", "{}").reply();
    }
    assertThat(shop.calls("topic/order.placed (not sent)")).hasSize(1);
  }

  @Test
  void effectsThatFallDueInAnOutageAreJournalled() throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            TOPICS,
            "Place: {publish: {topic: order.placed, delay: 1s}, invoke: {method: Ship, delay: 1s}}")) {
      shop.client.call("Place", "{}").reply();
      shop.server.setDown(true);
      await()
          .untilAsserted(
              () -> {
                assertThat(shop.calls("topic/order.placed (not sent)")).hasSize(1);
                assertThat(shop.calls("shop.Shipping/Ship (not sent)")).hasSize(1);
              });
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "a.b", "a_b", "a-b", "a.0", "0._-..1_3", "_0"})
  void aTopicKeepsItsName(String name) throws IOException {
    try (StandIn shop =
        new StandIn(
            folder,
            "topics: {'" + name + "': Order, a_1b: Order}",
            "Place: {publish: {topic: '" + name + "'}}")) {
      shop.client.call("Place", "{}").reply();
      assertThat(shop.calls("topic/" + name)).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {t: Order}                           | publish: {topic: u}                   | no topic "u"
          {t: Order}                           | publish: {topic: t, value: {paid: 1}} | paid
          {t: Order}                           | publish: {topic: t, valeu: {}}        | did you mean "value"
          {t: Order}                           | invoke: {method: topic/t}             | use "publish"
          {t: Odrer}                           | reply: {}                             | Odrer
          {t: {type: Order, format: avro}}     | reply: {}                             | no format "avro"
          {t: {type: Order, schemaId: 1}}      | reply: {}                             | go together
          {a/b: Order}                         | reply: {}                             | letters, digits
          """)
  void mistakesAreFoundAtLoad(String topics, String answer, String said) {
    assertThatThrownBy(
            () -> new StandIn(folder, "topics: " + topics, "Place: {" + answer + "}").close())
        .hasMessageContaining(said)
        .hasMessageContaining(".yaml:");
  }
}
