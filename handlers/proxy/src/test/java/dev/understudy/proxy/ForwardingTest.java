package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.understudy.call.Answerer;
import dev.understudy.call.MetadataValues;
import dev.understudy.client.Target;
import dev.understudy.message.Messages;
import dev.understudy.routing.Routes;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Interop;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardingTest {
  static final String EVERY_KIND =
      """
      x-all: &all
        headers: {x-cache: [hit, warm], x-id-bin: AAEC}
        trailers: {x-cost: "3"}
      x-fails: &fails
        <<: *all
        when: {id: 13}
        error: {code: NOT_FOUND, message: "no café\\n100%", details: [{"@type": google.rpc.ErrorInfo, reason: GONE}]}
      Get: [*fails, {<<: *all, reply: {note: one}}]
      Upload: [*fails, {<<: *all, reply: {note: all}}]
      Watch: [{<<: *fails, stream: [{reply: {id: 1}}]}, {<<: *all, stream: [{repeat: 3, reply: {note: again}}]}]
      Chat: [*fails, {<<: *all, stream: [{reply: {id: 1}}, {reply: {id: 2}}]}]
      """;

  /** The field id, then a field 99 that the schema lacks. */
  static final byte[] WITH_UNKNOWN_FIELD = {8, 7, (byte) 0x98, 6, 1};

  private static final byte[] LARGE =
      new Messages(Rig.SHOP)
          .from(Map.of("note", "x".repeat(100_000)), Rig.SHOP.findMessage("shop.Item"))
          .toByteArray();

  private final Rig rig = new Rig(Rig.SHOP);

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void passesTheInteropCasesInFrontOfTheReferenceServer() {
    try (Interop.ReferenceServer reference = Interop.startReferenceServer();
        Rig interop = new Rig(new SchemaLoader().path(Interop.protoJar()).load())) {
      Proxy proxy = interop.proxy(Proxy.builder().upstream(Target.parse(":" + reference.port())));
      assertThat(Interop.runClient(interop.serve(0, proxy::addTo).port()))
          .containsOnlyKeys(Interop.CASES)
          .allSatisfy((name, outcome) -> assertThat(outcome).as(name).isEqualTo(Interop.PASSED));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Watch", "Upload", "Chat"})
  void aClientSeesWhatItWouldWithoutTheProxy(String method) {
    Rig.Server upstream = rig.stubbed(EVERY_KIND);
    TestClient client = rig.inFrontOf(upstream).client();
    for (String request : List.of("{id: 1}", "{id: 13}")) {
      assertThat(Rig.seen(client.call(method, request)))
          .isEqualTo(Rig.seen(upstream.client().call(method, request)));
    }
    assertThat(client.call(method, "{id: 13}").details())
        .singleElement()
        .asString()
        .contains("GONE");
  }

  @Test
  void metadataDeadlineAndUnknownFieldsReachTheUpstream() {
    Rig.Server upstream = rig.answering(Rig::echo);
    TestClient client =
        rig.inFrontOf(upstream)
            .client()
            .withHeader("authorization", "Bearer a")
            .withHeader("x-n", "1")
            .withHeader("x-n", "2")
            .withHeader("x-bin", "AAEC")
            .withOptions(
                options -> options.withDeadlineAfter(1, TimeUnit.HOURS).withCompression("gzip"));
    assertThat(client.open("Get").sendBytes(WITH_UNKNOWN_FIELD).finish().replyBytes())
        .containsExactly(ByteString.copyFrom(WITH_UNKNOWN_FIELD));
    assertThat(MetadataValues.toMap(upstream.lastCall().metadata()))
        .containsEntry("authorization", List.of("Bearer a"))
        .containsEntry("x-n", List.of("1", "2"))
        .containsEntry("x-bin", List.of("AAEC"))
        .containsEntry("grpc-encoding", List.of("gzip"));
    assertThat(upstream.lastCall().deadline())
        .isBetween(Duration.ofMinutes(55), Duration.ofHours(1));
  }

  @Test
  void cancellationReachesTheUpstream() {
    Rig.Server upstream = rig.answering(Rig::echo);
    Rig.Server front = rig.inFrontOf(upstream);
    OpenCall call = front.client().open("Chat").send("{id: 1}");
    call.next();
    call.cancel();
    await().until(() -> upstream.lastCall().cancelled());
    assertThat(front.lastCall().cancelled()).isTrue();
  }

  @Test
  void aSlowReaderHoldsBackTheUpstreamAndThatTheSender() {
    TestClient client = rig.inFrontOf(rig.answering(Rig::echo)).client();
    OpenCall call = client.open("Chat");
    call.sendBytes(LARGE).next();
    AtomicInteger sent = new AtomicInteger();
    await()
        .during(Duration.ofMillis(300))
        .atMost(Duration.ofSeconds(60))
        .pollInterval(Duration.ofMillis(5))
        .until(
            () -> {
              int before = sent.get();
              while (call.isReady() && sent.get() < 2000) {
                call.sendBytes(LARGE);
                sent.incrementAndGet();
              }
              return sent.get() == before;
            });
    assertThat(sent.get()).isLessThan(1000);
    assertThat(call.finish().replyBytes()).hasSize(sent.get());
  }

  @Test
  void stubsComeFirstAndTheirMissesGoUpstreamWhole() {
    Rig.Server upstream = rig.stubbed("Upload: {reply: {id: '${size(requests)}'}}");
    Proxy proxy = rig.proxy(Proxy.builder().upstream(upstream.target()));
    Rig.Server front =
        rig.serve(
            0,
            routes -> {
              rig.addStubs(routes, "Upload: {when: {id: 1}, reply: {note: local}}");
              proxy.addTo(routes);
            });
    assertThat(front.client().call("Upload", "{id: 1}").reply()).isEqualTo("{'note':'local'}");
    assertThat(front.client().call("Upload", "{}", "{}", "{}").reply()).isEqualTo("{'id':3}");
    assertThat(front.lastCall().answerers())
        .containsExactly(new Answerer("proxy", "127.0.0.1:" + upstream.port()));
  }

  @Test
  void eachServiceMayHaveItsOwnUpstream() {
    Target items = rig.stubbed("Get: {reply: {id: 1}}").target();
    Target shelves = rig.stubbed("Count: {reply: {id: 2}}").target();
    TestClient both =
        rig.serve(0, rig.proxy(Proxy.builder().upstream(items).upstream("Shelves", shelves))::addTo)
            .client();
    assertThat(both.call("Get", "{}").reply()).isEqualTo("{'id':1}");
    assertThat(both.call("Count", "{}").reply()).isEqualTo("{'id':2}");
    TestClient one =
        rig.serve(0, rig.proxy(Proxy.builder().upstream("shop.Shelves", shelves))::addTo).client();
    assertThat(one.call("Get", "{}").code()).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThatThrownBy(
            () -> rig.serve(0, rig.proxy(Proxy.builder().upstream("shop.Shelfs", shelves))::addTo))
        .hasMessageContainingAll("no service \"shop.Shelfs\"", "shop.Shelves");
  }

  @Test
  void anUpstreamThatIsDownIsNamedAndTheFirstCallAfterItsReturnSucceeds() {
    Rig.Server upstream = rig.answering(Rig::echo);
    TestClient client = rig.inFrontOf(upstream).client();
    OpenCall open = client.open("Chat").send("{}");
    open.next();
    upstream.stop();
    assertThat(open.awaitEnd().error()).contains("the upstream " + upstream.target());
    await()
        .untilAsserted(
            () ->
                assertThat(client.call("Get", "{}").error())
                    .startsWith(
                        "UNAVAILABLE: the upstream "
                            + upstream.target()
                            + " is unavailable: nothing is listening"));
    rig.serve(upstream.port(), routes -> rig.answerAll(routes, Rig::echo));
    assertThat(client.call("Get", "{id: 1}").reply()).isEqualTo("{'id':1}");
  }

  @Test
  void aDroppedConnectionIsUnavailableButTheUpstreamsOwnStatusStaysAsItIs() {
    Rig.Server upstream =
        rig.stubbed("Get: {error: {code: UNAVAILABLE, message: busy}}\nCount: {fault: disconnect}");
    TestClient client = rig.inFrontOf(upstream).client();
    assertThat(client.call("Get", "{}").error()).isEqualTo("UNAVAILABLE: busy");
    assertThat(client.call("Count", "{}").error())
        .startsWith("UNAVAILABLE: the upstream " + upstream.target());
  }

  @Test
  void aLoopIsRefused() {
    Rig.Server front = rig.serve(0, routes -> {});
    Routes.Builder routes = Routes.builder(Rig.SHOP);
    rig.proxy(Proxy.builder().upstream(front.target())).addTo(routes);
    front.engine().replaceRoutes(routes.build());
    assertThat(front.client().call("Get", "{}").error())
        .contains("FAILED_PRECONDITION", "leads back to this server");
  }
}
