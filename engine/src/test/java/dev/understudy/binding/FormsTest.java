package dev.understudy.binding;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.StringValue;
import dev.understudy.call.Call;
import dev.understudy.client.Shop.Item;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every form of parameter and of result. */
@SuppressWarnings({
  "UnusedMethod",
  "UnusedVariable",
  "EffectivelyPrivate"
}) // Handlers are found by reflection.
class FormsTest extends Bound {
  private static final Item ITEM = new Item(7, "tea");

  static Stream<Object> echoes() {
    return Stream.of(
        new Object() {
          Item get(Item item) {
            return item;
          }
        },
        new Object() {
          DynamicMessage get(DynamicMessage item) {
            return item;
          }
        },
        new Object() {
          Message.Builder get(DynamicMessage item) {
            return item.toBuilder();
          }
        },
        new Object() {
          JsonNode get(JsonNode item) {
            return item;
          }
        },
        new Object() {
          Map<String, Object> get(Map<String, Object> item) {
            return item;
          }
        },
        new Object() {
          String get(Call call, Item item) {
            return "{id: %d, displayName: tea}".formatted(item.id());
          }
        },
        new Object() {
          Object get() {
            return ITEM;
          }
        },
        new Object() {
          Optional<Item> get(Item item) {
            return Optional.of(item);
          }
        },
        new Object() {
          CompletionStage<Item> get(Item item) {
            return CompletableFuture.completedStage(item);
          }
        },
        new Object() {
          CompletableFuture<Optional<Item>> get(Item item) {
            return CompletableFuture.supplyAsync(() -> Optional.of(item));
          }
        },
        new Object() {
          void get(DynamicMessage item, Call call) {
            call.send(item);
          }
        },
        new Object() {
          CompletionStage<Void> get(DynamicMessage item, Call call) {
            return CompletableFuture.runAsync(() -> call.send(item));
          }
        },
        new Object() {
          @Rpc("Items/Get")
          private Item fetch(Item item) {
            return item;
          }
        },
        new Echo<Item>() {});
  }

  @ParameterizedTest
  @MethodSource("echoes")
  void oneRequestAndOneReply(Object handler) {
    serve(handler);
    assertThat(client.call("Get", TEA).reply()).isEqualTo(TEA);
  }

  static Stream<Object> doublers() {
    return Stream.of(
        new Object() {
          List<Item> watch(Item item) {
            return List.of(item, item);
          }
        },
        new Object() {
          Iterable<JsonNode> watch(JsonNode item) {
            return List.of(item, item);
          }
        },
        new Object() {
          Iterator<Item> watch(Item item) {
            return List.of(item, item).iterator();
          }
        },
        new Object() {
          Stream<Map<String, Object>> watch(Map<String, Object> item) {
            return Stream.of(item, item);
          }
        },
        new Object() {
          CompletionStage<Stream<Item>> watch(Item item) {
            return CompletableFuture.supplyAsync(() -> Stream.of(item, item));
          }
        },
        new Object() {
          void watch(DynamicMessage item, Call call) {
            call.send(item);
            call.send(item);
          }
        },
        new Object() {
          Flow.Publisher<Item> watch(Item item) {
            return subscriber -> {
              try (SubmissionPublisher<Item> items = new SubmissionPublisher<>()) {
                items.subscribe(subscriber);
                items.submit(item);
                items.submit(item);
              }
            };
          }
        });
  }

  @ParameterizedTest
  @MethodSource("doublers")
  void aStreamOfReplies(Object handler) {
    serve(handler);
    Outcome outcome = client.call("Watch", TEA);
    assertThat(outcome.replies()).containsExactly(TEA, TEA);
    assertThat(outcome.code()).isEqualTo(Status.Code.OK);
  }

  static Stream<Object> adders() {
    return Stream.of(
        new Object() {
          Item upload(List<Item> items) {
            return sum(items.stream());
          }
        },
        new Object() {
          Item upload(Iterable<Item> items) {
            return sum(Streams.stream(items));
          }
        },
        new Object() {
          Item upload(Iterator<Item> items) {
            return sum(Streams.stream(items));
          }
        },
        new Object() {
          Item upload(Stream<? extends Item> items) {
            return sum(items);
          }
        },
        new Object() {
          CompletionStage<Item> upload(Flow.Publisher<Item> items) {
            OneByOne all = new OneByOne();
            items.subscribe(all);
            return all.done.thenApply(list -> sum(list.stream()));
          }
        });
  }

  @ParameterizedTest
  @MethodSource("adders")
  void aStreamOfRequests(Object handler) {
    serve(handler);
    assertThat(client.call("Upload", "{id: 1}", "{id: 2}", "{id: 4}").reply()).isEqualTo(TEA);
    assertThat(client.call("Upload").reply()).isEqualTo("{'display_name':'tea'}");
  }

  static Stream<Object> chatters() {
    return Stream.of(
        new Object() {
          Stream<Item> chat(Stream<Item> items) {
            return items;
          }
        },
        new Object() {
          Iterable<Item> chat(Iterable<Item> items) {
            return items;
          }
        },
        new Object() {
          Flow.Publisher<Item> chat(Flow.Publisher<Item> items) {
            return items;
          }
        });
  }

  @ParameterizedTest
  @MethodSource("chatters")
  void eachReplyComesBeforeTheNextRequest(Object handler) {
    serve(handler);
    OpenCall call = client.open("Chat");
    for (int id = 1; id <= 40; id++) {
      assertThat(call.send("{id: " + id + "}").next()).isEqualTo("{'id':" + id + "}");
    }
    assertThat(call.finish().code()).isEqualTo(Status.Code.OK);
  }

  @Test
  void generatedMessagesAndNothingAtAll() {
    serve(
        new Object() {
          StringValue shout(StringValue text) {
            return StringValue.of(text.getValue() + "!");
          }

          void delete(Item item) {}
        });
    assertThat(client.call("Shout", "'hi'").reply()).isEqualTo("'hi!'");
    assertThat(client.call("Delete", TEA).reply()).isEqualTo("{}");
  }

  @Test
  void lambdasAsOnTheirPage() {
    serve(
        new JavaHandlers()
            .handle("Get", request -> Map.of("id", request.get("id")))
            .handle("Watch", Item.class, (item, call) -> List.of(item, item))
            .handleStream("Chat", Item.class, items -> items.filter(item -> item.id() > 0)));
    assertThat(client.call("Get", TEA).reply()).isEqualTo("{'id':7}");
    assertThat(shop.lastCall().answerers().toString()).contains("java FormsTest.java:");
    assertThat(client.call("Watch", TEA).replies()).containsExactly(TEA, TEA);
    assertThat(client.call("Chat", "{}", TEA).replies()).containsExactly(TEA);
  }

  private static Item sum(Stream<? extends Item> items) {
    return new Item(items.mapToInt(Item::id).sum(), "tea");
  }

  private abstract static class Echo<T> {
    T get(T item) {
      return item;
    }
  }

  private static final class OneByOne implements Flow.Subscriber<Item> {
    final CompletableFuture<List<Item>> done = new CompletableFuture<>();
    private final List<Item> items = new ArrayList<>();
    private Flow.Subscription source;

    @Override
    public void onSubscribe(Flow.Subscription given) {
      source = given;
      source.request(1);
    }

    @Override
    public void onNext(Item item) {
      items.add(item);
      source.request(1);
    }

    @Override
    public void onError(Throwable failure) {
      done.completeExceptionally(failure);
    }

    @Override
    public void onComplete() {
      done.complete(items);
    }
  }
}
