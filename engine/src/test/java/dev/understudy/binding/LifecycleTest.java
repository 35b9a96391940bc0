package dev.understudy.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Handler;
import dev.understudy.client.Shop;
import dev.understudy.client.Shop.Item;
import dev.understudy.message.Messages;
import dev.understudy.routing.Responder;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocking, failing, flow control and cancellation. */
@SuppressWarnings({"UnusedMethod", "FutureReturnValueIgnored"}) // The server uses both.
class LifecycleTest extends Bound {
  private static final Item LARGE = new Item(1, "x".repeat(100_000));

  record Positive(int id) {
    Positive {
      if (id <= 0) {
        throw new IllegalArgumentException("id must be positive");
      }
    }
  }

  @Test
  void blockedHandlersStallNoOtherCall() {
    CountDownLatch all = new CountDownLatch(50);
    serve(
        new JavaHandlers()
            .handle(
                "Get",
                request -> {
                  all.countDown();
                  all.await();
                  return request;
                }));
    List<OpenCall> calls =
        IntStream.range(0, 50).mapToObj(i -> client.open("Get").send(TEA).halfClose()).toList();
    assertThat(calls).allSatisfy(call -> assertThat(call.finish().reply()).isEqualTo(TEA));
  }

  @Test
  void aThrownStatusKeepsItsTrailers() {
    Metadata trailers = new Metadata();
    trailers.put(key("x-why"), "sold");
    Status gone = Status.NOT_FOUND.withDescription("gone");
    serve(
        new JavaHandlers()
            .add(
                new Object() {
                  @Rpc("Get")
                  Item get() {
                    throw gone.asRuntimeException(trailers);
                  }
                })
            .handle(
                "Delete",
                request -> {
                  throw gone.asException(trailers);
                })
            .handle(
                "Items/Count",
                request -> CompletableFuture.failedFuture(gone.asRuntimeException(trailers)))
            .handle(
                "Watch",
                request ->
                    Stream.generate(
                        () -> {
                          throw gone.asRuntimeException(trailers);
                        })));
    for (String method : List.of("Get", "Delete", "Items/Count", "Watch")) {
      Outcome outcome = client.call(method, TEA);
      assertThat(outcome.error()).isEqualTo("NOT_FOUND: gone");
      assertThat(outcome.trailer("x-why")).containsExactly("sold");
    }
  }

  @Test
  void mistakesEndOnlyTheirOwnCall() {
    serve(
        new JavaHandlers()
            .handle(
                "Get",
                Positive.class,
                item ->
                    switch (item.id()) {
                      case 1 -> throw new IOException("disk full");
                      case 2 -> throw new AssertionError("never");
                      case 3 -> Map.of("idd", 1);
                      case 4 -> null;
                      case 5 -> Optional.empty();
                      default -> item;
                    }));
    assertThat(client.call("Get", "{}").error())
        .startsWith("INVALID_ARGUMENT")
        .contains("must be positive");
    assertThat(client.call("Get", "{id: 1}").error())
        .isEqualTo("INTERNAL: the handler threw java.io.IOException: disk full");
    assertThat(client.call("Get", "{id: 2}").error()).startsWith("INTERNAL").contains("never");
    assertThat(client.call("Get", "{id: 3}").error())
        .contains("INTERNAL: LifecycleTest.java:", "\"idd\"");
    assertThat(client.call("Get", "{id: 4}").error()).endsWith("gave null in place of a shop.Item");
    assertThat(client.call("Get", "{id: 5}").error()).isEqualTo("NOT_FOUND: no such Item");
    assertThat(client.call("Get", "{id: 6}").reply()).isEqualTo("{'id':6}");
  }

  @Test
  void aHandlerCanLeaveTheCallToTheNext() {
    JavaHandlers declining =
        new JavaHandlers()
            .handleStream(
                "Chat",
                Item.class,
                (items, call) -> {
                  assertThat(items.findFirst()).isPresent();
                  call.pass(() -> null);
                  return null;
                });
    shop.route(
        routes ->
            declining.addTo(
                routes.fallback(
                    new Responder() {
                      @Override
                      public Handler handlerFor(MethodDescriptor method) {
                        return Shop::echo;
                      }

                      @Override
                      public String describe(MethodDescriptor method) {
                        return "echo";
                      }
                    })));
    assertThat(client.call("Chat", TEA, TEA).replies()).containsExactly(TEA, TEA);
  }

  @Test
  void cancellingInterruptsTheThreadAndCancelsTheFuture() throws InterruptedException {
    CountDownLatch started = new CountDownLatch(2);
    CountDownLatch interrupted = new CountDownLatch(1);
    CompletableFuture<Item> never = new CompletableFuture<>();
    serve(
        new JavaHandlers()
            .handle(
                "Items/Count",
                request -> {
                  started.countDown();
                  return never;
                })
            .handle(
                "Get",
                request -> {
                  started.countDown();
                  try {
                    new CountDownLatch(1).await();
                  } finally {
                    interrupted.countDown();
                  }
                  return request;
                }));
    List<OpenCall> calls =
        List.of(
            client.open("Get").send(TEA).halfClose(),
            client.open("Items/Count").send(TEA).halfClose());
    started.await();
    calls.forEach(OpenCall::cancel);
    interrupted.await();
    await().until(never::isCancelled);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEndlessStreamWaitsForItsReaderAndIsClosed(boolean intercepted)
      throws InterruptedException {
    AtomicInteger made = new AtomicInteger();
    CountDownLatch closed = new CountDownLatch(1);
    JavaHandlers handlers =
        new JavaHandlers()
            .handle(
                "Watch",
                request ->
                    Stream.generate(
                            () -> {
                              made.incrementAndGet();
                              return LARGE;
                            })
                        .onClose(closed::countDown));
    serve(
        intercepted
            ? handlers.intercept(InterceptorsTest.noting("a", new ArrayList<>()))
            : handlers);
    OpenCall call = client.open("Watch").send(TEA).halfClose();
    for (int i = 0; i < 150; i++) {
      call.next();
    }
    awaitStandstill(made);
    assertThat(made.get()).isBetween(150, 400);
    call.cancel();
    closed.await();
  }

  @Test
  void aPublisherIsAskedOnlyForWhatTheReaderTakesAndIsCancelled() {
    SubmissionPublisher<Item> items = new SubmissionPublisher<>(Runnable::run, 1024);
    serve(new JavaHandlers().handle("Watch", request -> (Flow.Publisher<Item>) items));
    OpenCall call = client.open("Watch").send(TEA).halfClose();
    await().until(items::hasSubscribers);
    IntStream.range(0, 1000).forEach(i -> items.submit(LARGE));
    for (int i = 0; i < 50; i++) {
      call.next();
    }
    assertThat(items.estimateMaximumLag()).isGreaterThan(600);
    call.cancel();
    await().until(() -> !items.hasSubscribers());
  }

  @Test
  void aListOfRequestsHasALimit() {
    serve(
        new Object() {
          @Rpc("Upload")
          Item upload(List<Item> items) {
            return items.get(0);
          }
        });
    OpenCall call = client.open("Upload");
    byte[] request =
        new Messages(Shop.SCHEMA).from(LARGE, Shop.SCHEMA.findMessage("shop.Item")).toByteArray();
    IntStream.range(0, 700).forEach(i -> call.sendBytes(request));
    assertThat(call.finish().error()).startsWith("RESOURCE_EXHAUSTED").contains("take a Stream");
  }

  private static void awaitStandstill(AtomicInteger count) {
    AtomicInteger last = new AtomicInteger(-1);
    await().until(() -> last.getAndSet(count.get()) == count.get());
  }
}
