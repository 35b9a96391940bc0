package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FakeDataTest {
  @AutoClose private static final Stage STAGE = new Stage(Stage.resource("shop.proto"));

  @BeforeEach
  void serveSeededData() {
    STAGE.serve(new FakeData(1));
  }

  @Test
  void valuesFollowNamesAndTypes() {
    for (int id = 1; id <= 50; id++) {
      JsonNode user = STAGE.tree("GetUser", "{id: " + id + "}");
      String first = user.path("first_name").asText();
      assertThat(first).matches("[A-Z].+");
      assertThat(user.path("name").asText())
          .isEqualTo(first + " " + user.path("last_name").asText());
      assertThat(user.path("email").asText())
          .matches("[a-z]+\\.[a-z]+@example\\.\\w+")
          .startsWith(first.substring(0, 1).toLowerCase(Locale.ROOT));
      assertThat(user.path("backup_email").asText()).contains("@example.");
      assertThat(user.path("avatar_url").asText()).matches("https://example\\.\\w+/[a-z-]+\\.png");
      assertThat(UUID.fromString(user.path("account_id").asText()).version()).isEqualTo(4);
      assertThat(user.path("age").asInt()).isBetween(18, 80);
      assertThat(user.path("tier").asText()).isIn("SILVER", "GOLD");
      assertThat(
              List.of(
                  time(user, "created_at"), time(user, "updated_at"), time(user, "expire_time")))
          .isSorted();
      JsonNode day = user.path("birthday");
      assertThat(
              LocalDate.of(
                  day.path("year").asInt(), day.path("month").asInt(), day.path("day").asInt()))
          .isInThePast();
      assertThat(user.path("extras")).hasSize(1);
      assertThat(user.has("password")).isFalse();
    }
  }

  @Test
  void moneyHasWholeCentsAndAOneofHasOneGoodMember() {
    Set<String> payments = new HashSet<>();
    for (int id = 1; id <= 50; id++) {
      JsonNode order = STAGE.tree("GetOrder", "{id: " + id + "}");
      assertThat(order.at("/total/currency_code").asText()).isIn("USD", "EUR", "GBP", "CAD");
      assertThat(order.at("/total/nanos").asInt() % 10_000_000).isZero();
      assertThat(order.path("price").asText()).matches("\\d{1,3}\\.\\d{1,2}");
      assertThat(order.path("lines").size()).isBetween(1, 3);
      List<String> set = Stream.of("card_number", "voucher", "refusal").filter(order::has).toList();
      assertThat(set).hasSize(1);
      payments.addAll(set);
    }
    assertThat(payments).containsExactlyInAnyOrder("card_number", "voucher");
  }

  @Test
  void aFieldWithTheNameAndTypeOfARequestFieldEchoesIt() {
    JsonNode user = STAGE.tree("GetUser", "{id: 7, age: 'old', active: true, labels: {a: 'b'}}");
    assertThat(user.path("id").asText()).isEqualTo("7");
    assertThat(user.path("active").asBoolean()).isTrue();
    assertThat(user.path("labels").toString()).isEqualTo("{\"a\":\"b\"}");
    assertThat(user.path("age").isInt()).isTrue();
  }

  @Test
  void theEchoReachesWhatAReplyWrapsOrListsButNoFurther() {
    JsonNode found = STAGE.tree("FindUser", "{id: 700000}");
    assertThat(found.at("/user/id").asText()).isEqualTo("700000");
    assertThat(found.path("success").asBoolean()).isTrue();
    assertThat(found.path("code").asText()).isEqualTo("CODE_OK");
    assertThat(found.has("error_message")).isFalse();
    assertThat(STAGE.tree("GetOrder", "{id: 700000}").at("/customer/id").asText())
        .isNotEqualTo("700000");
    assertThat(Stage.each(STAGE.tree("ListOrders", "{store_id: 's1'}").path("orders"), "store_id"))
        .containsOnly("s1");
  }

  @Test
  void aMessageThatIsSentComesBackCompleted() {
    for (JsonNode user :
        List.of(
            STAGE.tree("CreateUser", "{user: {name: 'Ann'}}").path("user"),
            STAGE.tree("UpdateUser", "{user: {name: 'Ann'}}"))) {
      assertThat(user.path("name").asText()).isEqualTo("Ann");
      assertThat(user.path("id").asLong()).isPositive();
    }
  }

  @Test
  void pagingByTokenEnds() {
    List<Integer> sizes = new ArrayList<>();
    String token = "";
    do {
      JsonNode page = STAGE.tree("ListOrders", "{page_size: 2, page_token: '" + token + "'}");
      assertThat(page.path("total_size").asInt()).isEqualTo(5);
      sizes.add(page.path("orders").size());
      token = page.path("next_page_token").asText();
    } while (!token.isEmpty() && sizes.size() < 10);
    assertThat(sizes).containsExactly(2, 2, 1);
    assertThat(STAGE.tree("ListOrders", "{}").has("next_page_token")).isFalse();
    assertThat(
            STAGE
                .tree("ListOrders", "{page_size: 1, page_token: 'foreign'}")
                .has("next_page_token"))
        .isFalse();
  }

  @Test
  void aCursorIsNotEchoedAndNumberedPagesEnd() {
    JsonNode first = STAGE.tree("Scroll", "{limit: 3}");
    JsonNode last = STAGE.tree("Scroll", "{limit: 3, cursor: " + first.path("cursor") + "}");
    assertThat(first.path("has_more").asBoolean()).isTrue();
    assertThat(last.fieldNames()).toIterable().containsExactly("words");
    assertThat(last.path("words")).hasSize(2);

    assertThat(STAGE.tree("Browse", "{paging: {page: 1, per_page: 4}}").path("paging").toString())
        .isEqualTo("{\"page\":1,\"per_page\":4,\"has_next_page\":true}");
    assertThat(STAGE.reply("Browse", "{paging: {page: 3, per_page: 4}}"))
        .isEqualTo("{'paging':{'page':3,'per_page':4}}");
  }

  @Test
  void everyKindOfCallIsAnswered() {
    List<JsonNode> watched = Stage.trees(STAGE.call("Watch", "{id: 4}"));
    assertThat(watched).hasSizeBetween(3, 5).doesNotHaveDuplicates();
    assertThat(Stage.each(watched, "id")).containsOnly("4");
    assertThat(STAGE.tree("Upload", "{id: 1}", "{id: 2}").path("id").asText()).isEqualTo("2");
    assertThat(STAGE.tree("Upload").has("email")).isTrue();

    OpenCall chat = STAGE.client.open("shop.Shop/Chat");
    assertThat(chat.send("{id: 8}").next()).startsWith("{'id':'8'");
    assertThat(chat.send("{id: 9}").next()).startsWith("{'id':'9'");
    assertThat(chat.finish().code()).isEqualTo(Status.Code.OK);
    assertThat(Instant.parse(STAGE.tree("Now", "{}").asText())).isAfter("2025-01-01T00:00:00Z");
  }

  @Test
  void recursiveTypesEndSmall() {
    for (int id = 1; id <= 30; id++) {
      for (String method : List.of("Grow", "Parse", "Loop")) {
        assertThat(STAGE.call(method, "{id: " + id + "}").replyBytes())
            .singleElement()
            .satisfies(reply -> assertThat(reply.size()).isBetween(1, 8000));
      }
      assertThat(STAGE.reply("Parse", "{id: " + id + "}")).doesNotContain("{}");
    }
    assertThat(STAGE.tree("Grow", "{}").path("children")).isNotEmpty();
  }

  @Test
  void anOperationIsDoneAndHoldsItsDeclaredResult() {
    JsonNode operation = STAGE.tree("Build", "{parent: 'stores/12'}");
    assertThat(operation.path("done").asBoolean()).isTrue();
    assertThat(operation.at("/response/name").asText()).matches("stores/12/shelves/[a-z-]+");
    assertThat(operation.at("/metadata/@type").asText()).endsWith("/shop.User");
  }

  @Test
  void theSeedAndTheRequestDecideTheReply() {
    String first = STAGE.reply("GetOrder", "{id: 1, labels: {a: '1', b: '2'}}");
    STAGE.reply("GetUser", "{}");
    try (Stage other = new Stage(Stage.resource("shop.proto")).serve(new FakeData(1))) {
      assertThat(other.reply("GetOrder", "{id: 1, labels: {b: '2', a: '1'}}")).isEqualTo(first);
      assertThat(other.reply("GetOrder", "{id: 1}")).isNotEqualTo(first);
      assertThat(
              other.serve(new FakeData(2)).reply("GetOrder", "{id: 1, labels: {a: '1', b: '2'}}"))
          .isNotEqualTo(first);
    }
  }

  @Test
  void withNoSeedEachReplyIsNewAndTimesAreRecent() {
    STAGE.serve(new FakeData());
    JsonNode user = STAGE.tree("GetUser", "{}");
    assertThat(user).isNotEqualTo(STAGE.tree("GetUser", "{}"));
    assertThat(time(user, "updated_at"))
        .isBetween(Instant.now().minus(Duration.ofDays(31)), Instant.now());
  }

  private static Instant time(JsonNode message, String field) {
    return Instant.parse(message.path(field).asText());
  }
}
