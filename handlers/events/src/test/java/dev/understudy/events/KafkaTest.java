package dev.understudy.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.understudy.document.Nodes;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a real broker, with kafkajs as the other side. */
class KafkaTest {
  @TempDir static Path folder;
  @AutoClose private static Daemon kafka;

  @BeforeAll
  static void startTheBroker() throws IOException {
    kafka = Daemon.kafka(folder);
  }

  private static StandIn standIn(String topics, String stubs) throws IOException {
    return new StandIn(folder, "kafka: 127.0.0.1:" + kafka.port + "\ntopics: " + topics, stubs);
  }

  private static String kafkajs(Object... words) {
    Tools.npmPackage("kafkajs");
    return Command.run(
            folder,
            Stream.concat(
                    Stream.of(
                        Tools.program("node"),
                        Tools.nodeFolder().resolve("kafka-client.mjs"),
                        kafka.port),
                    Stream.of(words))
                .toArray())
        .successfulOutput();
  }

  private static ConditionFactory patiently() {
    return await().atMost(Duration.ofSeconds(90));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          plain  | type: Order                                     | 0807
          json   | type: Order, format: json                       | 7b226964223a2237227d
          first  | type: Order, format: confluent, schemaId: 258   | 0000000102000807
          second | type: Payment, format: confluent, schemaId: 258 | 000000010202020807
          """)
  void anOutsideClientReadsWhatWePublishAndFeedsWhatWeConsume(
      String topic, String declared, String hex) throws IOException {
    String record = "{\"key\":\"k\",\"value\":\"" + hex + "\",\"headers\":{\"source\":\"shop\"";
    try (StandIn shop =
        standIn(
            "{" + topic + ": {consume: true, " + declared + "}}",
            "Place: {publish: {topic: "
                + topic
                + ", key: k, value: {'@wire': CAc=}, headers: {source: shop}}}")) {
      shop.client.call("Place", "{}").reply();
      assertThat(kafkajs("read", topic, 1))
          .contains("\"key\":\"k\",\"value\":\"" + hex + "\"", "\"source\":\"shop\"")
          .doesNotContain("x-event-key");
      kafkajs("write", topic, "{\"key\":\"k\",\"value\":\"ff\"}", record + ",\"Odd Name\":\"é\"}}");
      patiently()
          .untilAsserted(() -> assertThat(shop.ids("topic/" + topic)).containsExactly(7L, 7L));
      List<RecordedCall> events = shop.calls("topic/" + topic);
      assertThat(events).hasSize(3);
      assertThat(events.get(1).status().getDescription()).startsWith("passed over offset 1");
      assertThat(events.get(2).metadata().keys()).contains("x-event-key", "source", "odd_name-bin");
    }
  }

  @Test
  void replicasShareTheEventsFromTheirStartOn() throws IOException {
    String stubs = "Place: {publish: {topic: shared, key: '${request.id}', value: '${request}'}}";
    try (StandIn earlier = standIn("{shared: Order}", stubs)) {
      earlier.client.call("Place", "{id: 999}").reply();
      assertThat(earlier.ids("topic/shared")).containsExactly(999L);
    }
    String topics = "{shared: {type: Order, consume: true}}";
    try (StandIn one = standIn(topics, stubs);
        StandIn two = standIn(topics, stubs)) {
      List<Long> sent = new ArrayList<>();
      patiently()
          .pollInterval(Duration.ofMillis(20))
          .until(
              () -> {
                sent.add(sent.size() + 1000L);
                one.client.call("Place", "{id: " + sent.get(sent.size() - 1) + "}").reply();
                return !one.ids("topic/shared").isEmpty() && !two.ids("topic/shared").isEmpty();
              });
      patiently()
          .untilAsserted(
              () ->
                  assertThat(Iterables.concat(one.ids("topic/shared"), two.ids("topic/shared")))
                      .containsExactlyInAnyOrderElementsOf(sent));
    }
  }

  @Test
  void eventsWaitOutAStagedOutage() throws IOException {
    try (StandIn reader = standIn("{paused: {type: Order, consume: true}}", "Place: {}");
        StandIn writer =
            standIn("{paused: Order}", "Place: {publish: {topic: paused, value: '${request}'}}")) {
      reader.server.setDown(true);
      writer.client.call("Place", "{id: 1}").reply();
      await().during(Duration.ofMillis(500)).until(() -> reader.ids("topic/paused").isEmpty());
      reader.server.setDown(false);
      patiently().untilAsserted(() -> assertThat(reader.ids("topic/paused")).containsExactly(1L));
    }
  }

  @Test
  void verdictsAndResetsAccountForEventsThatAreStillToComeBack() throws IOException {
    try (StandIn shop =
        standIn(
            "{own: {type: Order, consume: true}}",
            "Place: {publish: {topic: own, value: '${request}'}}")) {
      ServerControl control = shop.server.offers().get(ServerControl.class);
      for (int round = 0; round < 20; round++) {
        shop.client.call("Place", "{id: 1}").reply();
        control.reset(null, false);
        shop.client.call("Place", "{id: 2}").reply();
        assertThat(
                control.verify("", Nodes.from(Map.of("method", "topic/own", "times", 1))).message())
            .isEmpty();
        assertThat(
                control
                    .verify("", Nodes.from(Map.of("method", "topic/own", "when", Map.of("id", 2))))
                    .passed())
            .isTrue();
      }
    }
  }

  @Test
  void anOutageRepeatsOnlyTheEventThatItCut() throws IOException {
    try (StandIn shop =
        standIn(
            "{cut: {type: Order, consume: true}}",
            """
        Place: {publish: [{topic: cut, key: a, value: {id: 1}}, {topic: cut, key: b, value: {id: 2}}, {topic: cut, key: c, value: {id: 3}}, {topic: cut, key: d, value: {id: 4}}]}
        topic/cut: {when: {id: 1}, times: 1, fault: hang}
        """)) {
      shop.client.call("Place", "{}").reply();
      patiently()
          .until(
              () ->
                  shop.server.engine().journal().read(null, "topic/cut").calls().stream()
                      .anyMatch(call -> call.status() == null && !call.answerers().isEmpty()));
      shop.server.setDown(true);
      shop.server.setDown(false);
      patiently()
          .during(Duration.ofMillis(500))
          .untilAsserted(
              () ->
                  assertThat(shop.calls("topic/cut"))
                      .filteredOn(call -> call.status().isOk())
                      .hasSize(4));
    }
  }

  @Test
  void aRestartUnderLoadLosesNoAcknowledgedEvent() throws Exception {
    try (StandIn shop =
        standIn(
            "{load: {type: Order, consume: true}}",
            "Place: {publish: {topic: load, key: k, value: '${request}'}}\nShip: {}")) {
      List<Long> acknowledged = new CopyOnWriteArrayList<>();
      Set<Status.Code> codes = ConcurrentHashMap.newKeySet();
      AtomicBoolean isOver = new AtomicBoolean();
      CompletableFuture<Void> load =
          CompletableFuture.runAsync(
              () -> {
                for (long id = 1; id < 4000 && !isOver.get(); id++) {
                  Status.Code code = shop.client.call("Place", "{id: " + id + "}").code();
                  codes.add(code);
                  if (code == Status.Code.OK) {
                    acknowledged.add(id);
                  }
                  Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
                }
              });
      try {
        patiently().until(() -> acknowledged.size() > 100);
        kafka.kill();
        try {
          patiently()
              .until(
                  () ->
                      codes.contains(Status.Code.UNAVAILABLE) && !shop.server.troubles().isEmpty());
          assertThat(shop.client.call("Ship", "{}").code()).isEqualTo(Status.Code.OK);
        } finally {
          kafka.start();
        }
        int before = acknowledged.size();
        patiently()
            .until(() -> acknowledged.size() > before + 100 && shop.server.troubles().isEmpty());
      } finally {
        isOver.set(true);
      }
      load.get();
      patiently()
          .untilAsserted(
              () ->
                  assertThat(shop.ids("topic/load").stream().distinct())
                      .containsSubsequence(acknowledged));
      assertThat(codes).containsOnly(Status.Code.OK, Status.Code.UNAVAILABLE);
      assertThat(shop.calls("topic/load (not sent)")).isNotEmpty();
    }
  }

  @Test
  void aBrokerThatIsAwayAtStartIsOneError() {
    int port = Daemon.freePort();
    assertThatThrownBy(
            () ->
                new StandIn(
                        folder, "kafka: 127.0.0.1:" + port + "\ntopics: {t: Order}", "Place: {}")
                    .close())
        .hasMessageStartingWith("cannot use Kafka at 127.0.0.1:" + port + ": no broker answers");
  }

  @Test
  void anErrorQuotesNoSecret() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("client.properties"),
            """
        security.protocol=SASL_PLAINTEXT
        sasl.mechanism=PLAIN
        sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required password=top hunter22;
        """);
    assertThatThrownBy(() -> standIn("{t: Order}\nkafka-config: " + config, "Place: {}").close())
        .hasMessageContaining("***")
        .hasMessageNotContaining("hunter22")
        .hasNoCause();
  }
}
