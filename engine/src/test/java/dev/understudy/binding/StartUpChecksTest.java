package dev.understudy.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Int32Value;
import dev.understudy.client.Shop;
import dev.understudy.client.Shop.Item;
import dev.understudy.input.InvalidInputException;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"UnusedMethod", "UnusedVariable"}) // Handlers are found by reflection.
class StartUpChecksTest {
  record Misspelt(int id, String displayNam) {}

  record Mistyped(String id) {}

  static Stream<Arguments> misfits() {
    return Stream.of(
        Arguments.of(
            new Object() {
              Item get(List<Item> items) {
                return null;
              }
            },
            ".get: shop.Items/Get takes one request, not a stream"),
        Arguments.of(
            new Object() {
              Item upload(Item item) {
                return item;
              }
            },
            "Upload takes a stream of requests"),
        Arguments.of(
            new Object() {
              Item watch(Item item) {
                return item;
              }
            },
            "Watch returns a stream; return an"),
        Arguments.of(
            new Object() {
              List<Item> get() {
                return List.of();
              }
            },
            "Get returns one reply, not a stream"),
        Arguments.of(
            new Object() {
              void get(Item item) {}
            },
            "returns shop.Item, but this returns nothing"),
        Arguments.of(
            new Object() {
              Item get(Item one, Item two) {
                return one;
              }
            },
            "it has 2 parameters"),
        Arguments.of(
            new Object() {
              Item get(Misspelt item) {
                return null;
              }
            },
            "displayNam"),
        Arguments.of(
            new Object() {
              Stream<Mistyped> watch() {
                return Stream.of();
              }
            },
            "Mistyped"),
        Arguments.of(
            new Object() {
              Item get(Int32Value id) {
                return null;
              }
            },
            "generated for google.protobuf.Int32Value"),
        Arguments.of(
            new Object() {
              Item get(Map<String, String> item) {
                return null;
              }
            },
            "take a Map<String, Object>"),
        Arguments.of(
            new Object() {
              void get(Item item, StreamObserver<Item> replies) {}
            },
            "return the replies"),
        Arguments.of(
            new Object() {
              Item count(Item item) {
                return item;
              }
            },
            "fits shop.Items/Count and shop.Shelves/Count"),
        Arguments.of(
            new Object() {
              Item uplod(List<Item> items) {
                return null;
              }
            },
            "did you mean Upload?"),
        Arguments.of(
            new Object() {
              @Rpc("Items/Gett")
              Item fetch() {
                return null;
              }
            },
            "shop.Items/Get"),
        Arguments.of(
            new Object() {
              Item get() {
                return null;
              }

              @Rpc("Get")
              Item fetch() {
                return null;
              }
            },
            "has two handlers"),
        Arguments.of(new Object(), "none of its methods has the name of an RPC"),
        Arguments.of(Shelves.class, "give an instance"));
  }

  @ParameterizedTest
  @MethodSource("misfits")
  void refusesWhatDoesNotFit(Object handler, String message) {
    assertThatThrownBy(() -> bind(new JavaHandlers().add(handler)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void reportsEveryBadLambdaWithItsLine() {
    JavaHandlers handlers =
        new JavaHandlers()
            .handle("Upload", request -> request)
            .handleStream("Get", Item.class, items -> items)
            .handle("Watch", Mistyped.class, item -> item);
    assertThatThrownBy(() -> bind(handlers))
        .hasMessageContainingAll(
            "StartUpChecksTest.java:", "use handleStream", "one request; use handle", "Mistyped");
  }

  @Test
  void choosesAmongServicesByOtherMethodsByNameOrAsTold() {
    Object withGet =
        new Object() {
          Item count() {
            return null;
          }

          Item get() {
            return null;
          }
        };
    assertThat(answered(withGet)).containsExactly("shop.Items/Get", "shop.Items/Count");
    assertThat(answered(new Shelves())).containsExactly("shop.Shelves/Count");
    assertThat(answered(new NotShelves())).containsExactly("shop.Items/Count");
  }

  static class Shelves {
    Item count() {
      return null;
    }
  }

  @Rpc("Items")
  static class NotShelves extends Shelves {}

  private static List<String> answered(Object handler) {
    Routes routes = bind(new JavaHandlers().add(handler));
    return Shop.SCHEMA.services().stream()
        .flatMap(service -> service.getMethods().stream())
        .filter(method -> !routes.describe(method).isEmpty())
        .map(Schema::nameOf)
        .toList();
  }

  private static Routes bind(JavaHandlers handlers) {
    Routes.Builder routes = Routes.builder(Shop.SCHEMA);
    handlers.addTo(routes);
    return routes.build();
  }
}
