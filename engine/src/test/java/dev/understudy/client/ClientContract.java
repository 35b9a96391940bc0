package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.rpc.ErrorInfo;
import dev.understudy.call.Call;
import dev.understudy.call.Fault;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.client.Shop.Item;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a client does on any channel. */
@Timeout(60)
abstract class ClientContract {
  private static final Item LARGE = new Item(1, "x".repeat(100_000));
  private static final Retry QUICKLY = Retry.upTo(3).waiting(Duration.ZERO, Duration.ZERO);

  final Shop shop = new Shop();
  Channel channel;
  Client client;

  abstract Channel openChannel();

  @BeforeEach
  void connect() {
    channel = openChannel();
    client = Client.over(channel, Shop.SCHEMA);
  }

  @AfterEach
  void stop() {
    shop.close();
  }

  @Test
  void takesAndGivesMessagesInEveryForm() {
    shop.answer("Get", Shop::echo);
    Result result = client.call("get", "{id: 7, display_name: lamp}").join();

    assertThat(result.json()).isEqualTo("{\"id\":7,\"displayName\":\"lamp\"}");
    assertThat(result).hasToString("OK [{\"id\":7,\"displayName\":\"lamp\"}]");
    Item lamp = new Item(7, "lamp");
    for (Object form : List.of(lamp, result.reply(), result.reply(Map.class))) {
      assertThat(client.call("Items/Get", form).join().reply(Item.class)).isEqualTo(lamp);
    }
    assertThat(client.call("Get").join().json()).isEqualTo("{}");
  }

  @Test
  void readsTheSchemaByReflectionWithItsMetadata() {
    shop.answer("Get", Shop::echo);
    Client reflecting = Client.over(channel).withMetadata(Map.of("token", "t"));

    assertThat(reflecting.call("Get", "{id: 1}").join().json()).isEqualTo("{\"id\":1}");
    assertThat(shop.calls())
        .allSatisfy(call -> assertThat(call.metadata().keys()).contains("token"));
  }

  @Test
  void refusesMistakesBeforeCalling() {
    assertThatThrownBy(() -> client.call("Gat").join()).hasMessageContaining("shop.Items/Get");
    assertThatThrownBy(() -> client.call("Get", "{idd: 1}").join()).hasMessageContaining("idd");
    assertThatThrownBy(() -> client.call("Get", "{}", "{}").join())
        .hasMessage("shop.Items/Get takes one request, but 2 were given");
    assertThatThrownBy(() -> client.withMetadata(Map.of("a", new byte[1])))
        .hasMessage("the value of \"a\" is bytes; use a key that ends in -bin");
    assertThat(shop.calls()).isEmpty();
  }

  @Test
  void laterMetadataReplacesDefaults() {
    shop.answer("Get", Shop::echo);
    client
        .withMetadata(Map.of("User", "ann", "tag", "old"))
        .withMetadata(Map.of("TAG", List.of("a", 2), "key-bin", new byte[] {1, 2}))
        .call("Get")
        .join();

    assertThat(MetadataValues.toMap(shop.lastCall().metadata()))
        .containsEntry("user", List.of("ann"))
        .containsEntry("tag", List.of("a", "2"))
        .containsEntry("key-bin", List.of("AQI="));
  }

  @Test
  void aFailureKeepsItsHeadersTrailersAndDetails() {
    Any foreign = Any.newBuilder().setTypeUrl("x/no.Such").build();
    shop.answer(
        "Get",
        call -> {
          Status status = Status.NOT_FOUND.withDescription("gone");
          MetadataValues.add(call.headers(), "cache", "miss");
          MetadataValues.add(call.trailers(), "trace", "t1");
          ErrorInfo info = ErrorInfo.newBuilder().setReason("SOLD").build();
          Statuses.addDetails(call.trailers(), status, List.of(info, foreign));
          call.close(status);
        });
    Result result = client.call("Get").join();

    assertThat(result.header("Cache")).isEqualTo("miss");
    assertThat(result.trailer("trace")).isEqualTo("t1");
    assertThat(result.details())
        .extracting(detail -> detail.getDescriptorForType().getName())
        .containsExactly("ErrorInfo", "Any");
    assertThat(result.details("google.rpc.ErrorInfo", ErrorInfo.class))
        .extracting(ErrorInfo::getReason)
        .containsExactly("SOLD");
    assertThatThrownBy(result::reply)
        .isInstanceOfSatisfying(
            StatusRuntimeException.class, e -> assertThat(e.getTrailers().keys()).contains("trace"))
        .hasMessage("NOT_FOUND: gone");
  }

  @Test
  void anUndecodableReplyIsInternal() {
    shop.answer(
        "Watch",
        call ->
            call.send(
                Payload.encoded(new byte[] {-1}, call.method().getOutputType(), Shop.SCHEMA)));

    assertThat(client.call("Watch").join().toString())
        .startsWith("INTERNAL: the reply is not a valid shop.Item");
  }

  @Test
  void aResetStreamIsCancelled() {
    shop.answer("Get", call -> call.abort(Fault.RESET));

    assertThat(client.call("Get").join().status().getCode()).isEqualTo(Code.CANCELLED);
  }

  @Test
  void aDeadlineReachesTheServerAndEndsTheCall() {
    shop.answer("Get", Shop::echo);
    client.withDeadline(Duration.ofHours(1)).call("Get").join();
    assertThat(shop.lastCall().deadline()).isBetween(Duration.ofMinutes(59), Duration.ofHours(1));

    shop.answer("Get", call -> {});
    Result result = client.withDeadline(Duration.ofMillis(50)).call("Get").join();
    assertThat(result.status().getCode()).isEqualTo(Code.DEADLINE_EXCEEDED);
    await().until(() -> shop.engine.openCalls() == 0);
  }

  @Test
  void cancellingTheFutureOrTheContextCancelsTheCall() throws Exception {
    shop.answer("Get", call -> {});
    Context.CancellableContext context = Context.current().withCancellation();
    CompletableFuture<Result> inContext = context.call(() -> client.call("Get"));
    CompletableFuture<Result> plain = client.call("Get");
    await().until(() -> shop.engine.openCalls() == 2);

    plain.cancel(true);
    context.cancel(null);

    assertThat(inContext.join().status().getCode()).isEqualTo(Code.CANCELLED);
    await().until(() -> shop.calls().stream().allMatch(call -> call.cancelled()));
  }

  @Test
  void retriesOnlyWhenAskedAndOnlyTheGivenCodes() {
    AtomicInteger tries = new AtomicInteger();
    shop.answer(
        "Get",
        call -> {
          if (tries.incrementAndGet() % 4 == 0) {
            Shop.echo(call);
          } else {
            call.close(Status.UNAVAILABLE);
          }
        });

    assertThat(client.call("Get").join().attempts()).isEqualTo(1);
    Result third = client.withRetry(QUICKLY).call("Get", "{id: 3}").join();
    assertThat(third.attempts()).isEqualTo(3);
    assertThat(third.json()).isEqualTo("{\"id\":3}");
    assertThat(client.withRetry(QUICKLY).call("Get").join()).hasToString("UNAVAILABLE []");
    assertThat(tries).hasValue(7);
    shop.answer("Get", call -> call.close(Status.UNAVAILABLE));
    assertThat(client.withRetry(QUICKLY.on(Code.ABORTED)).call("Get").join().attempts()).isOne();
  }

  @Test
  void doesNotRetryAfterAReplyAgainstPushbackOrPastTheDeadline() {
    shop.answer(
        "Watch",
        call ->
            call.receive(
                request -> {
                  call.send(request);
                  call.close(Status.UNAVAILABLE);
                }));
    assertThat(client.withRetry(QUICKLY).call("Watch").join().attempts()).isOne();

    for (String pushback : List.of("-1", "7200000")) {
      shop.answer(
          "Get",
          call -> {
            MetadataValues.add(call.trailers(), "grpc-retry-pushback-ms", pushback);
            call.close(Status.UNAVAILABLE);
          });
      Client patient = client.withRetry(QUICKLY).withDeadline(Duration.ofHours(1));
      assertThat(patient.call("Get").join().attempts()).isOne();
    }
  }

  @Test
  void streamsOfOneMethodAreSeparate() {
    shop.answer("Chat", Shop::echo);
    try (ClientStream one = client.stream("Chat", "{id: 1}");
        ClientStream two = client.stream("Chat")) {
      two.send(new Item(2, ""));
      assertThat(two.as(Item.class).iterator().next().id()).isEqualTo(2);
      assertThat(two.finish().orThrow().replies()).isEmpty();
      one.send("{id: 3}");
      assertThat(one.finish().replies(Item.class)).extracting(Item::id).containsExactly(1, 3);
      assertThatThrownBy(() -> one.send("{}")).isInstanceOf(IllegalStateException.class);
    }
  }

  @Test
  void aStreamThrowsAfterItsLastReply() {
    shop.answer(
        "Watch",
        call ->
            call.receive(
                request -> {
                  MetadataValues.add(call.headers(), "h", "v");
                  call.send(request);
                  call.close(Status.ABORTED);
                }));
    List<Item> seen = new ArrayList<>();
    ClientStream stream = client.stream("Watch", "{id: 4}");

    assertThat(stream.headers()).containsEntry("h", List.of("v"));
    assertThatThrownBy(() -> stream.as(Item.class).forEach(seen::add)).hasMessage("ABORTED");
    assertThat(seen).containsExactly(new Item(4, ""));
  }

  @Test
  void aSlowReaderHoldsTheServerBack() {
    shop.answer("Watch", Shop::flood);
    try (ClientStream stream = client.stream("Watch", LARGE)) {
      for (int i = 0; i < 200; i++) {
        assertThat(stream.next()).isNotNull();
      }
    }

    await().until(() -> shop.lastCall().cancelled());
    assertThat(shop.lastCall().replyCount()).isBetween(200L, 400L);
  }

  @Test
  void aSlowServerHoldsTheSenderBack() throws InterruptedException {
    CompletableFuture<Call> server = new CompletableFuture<>();
    shop.answer("Upload", server::complete);
    ClientStream stream = client.stream("Upload");
    AtomicInteger sent = new AtomicInteger();
    Thread sender =
        new Thread(
            () -> {
              while (stream.send(LARGE)) {
                sent.incrementAndGet();
              }
            });
    sender.start();
    await().until(() -> sent.get() > 0 && sender.getState() == Thread.State.WAITING);

    server.join().close(Status.ABORTED);
    sender.join();
    assertThat(sent).hasValueLessThan(200);
    assertThat(stream.finish().status().getCode()).isEqualTo(Code.ABORTED);
  }

  @Test
  void anInterruptCancelsTheStream() {
    shop.answer("Chat", call -> {});
    ClientStream stream = client.stream("Chat");
    await().until(() -> shop.engine.openCalls() == 1);
    Thread.currentThread().interrupt();

    assertThat(stream.finish().status().getCode()).isEqualTo(Code.CANCELLED);
    assertThat(Thread.interrupted()).isTrue();
    await().until(() -> shop.lastCall().cancelled());
  }

  @Test
  void anEndlessStreamIsNotGatheredForEver() {
    shop.answer("Watch", Shop::flood);

    assertThat(client.call("Watch", LARGE).join().status().getCode())
        .isEqualTo(Code.RESOURCE_EXHAUSTED);
    await().until(() -> shop.lastCall().cancelled());
  }

  @Test
  void aRawCallLeavesBytesAlone() {
    shop.answer("Chat", Shop::echo);
    // A field given twice, and an unknown one: encoding again would change both.
    byte[] odd = {8, 1, 120, 5, 8, 2};
    var method = Shop.SCHEMA.method("Chat");
    CompletableFuture<ByteString> reply = new CompletableFuture<>();
    CompletableFuture<Status> end = new CompletableFuture<>();
    RawCall call = new RawCall(channel, Shop.SCHEMA, method, CallOptions.DEFAULT);
    call.start(
        new Metadata(),
        new RawCall.Listener() {
          @Override
          public void onReply(Payload payload) {
            reply.complete(payload.bytes());
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            end.complete(status);
          }
        });
    call.send(Payload.encoded(odd, method.getInputType(), Shop.SCHEMA));
    call.halfClose();
    await().until(() -> !shop.calls().isEmpty() && shop.lastCall().status() != null);
    assertThat(reply).isNotDone();
    assertThat(end).isNotDone();

    call.request(1);
    assertThat(reply.join().toByteArray()).isEqualTo(odd);
    assertThat(end.join().isOk()).isTrue();
  }
}
