package dev.understudy.message;

import static dev.understudy.message.TestMessages.BOOK;
import static dev.understudy.message.TestMessages.book;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Timestamp;
import com.google.rpc.ErrorInfo;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.RandomMessages;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessagesTest {
  private enum State {
    STATE_SHIPPED,
    OFF
  }

  private record Part(String title, List<Part> parts) {}

  private record Book(
      long i64,
      BigInteger u64,
      double ratio,
      boolean inStock,
      ByteString cover,
      State state,
      Optional<Integer> rank,
      Part sequel,
      Map<Long, Part> by_id,
      Instant printed,
      Duration loan,
      Long i64Box,
      List<String> mask,
      Map<String, Object> data) {}

  private record Narrow(long u64, State state) {}

  private record Wrong(String titel, int i64, String tags, Thread.State state, long printed) {}

  private final Messages messages = new Messages(TestMessages.SCHEMA);

  @Test
  void aRecordHoldsEveryValueExactly() {
    DynamicMessage message =
        book(
            """
            {i64: 9007199254740993, u64: 18446744073709551615, ratio: 0.1, inStock: true,
             cover: YQ==, state: SENT, rank: 0, byId: {7: {title: a, parts: [{}]}},
             printed: 1970-01-01, loan: -1ms, i64Box: 0, mask: inStock, data: {a: [1, x]}}
            """);
    Book record =
        new Book(
            9007199254740993L,
            new BigInteger("18446744073709551615"),
            0.1,
            true,
            ByteString.copyFromUtf8("a"),
            State.STATE_SHIPPED,
            Optional.of(0),
            null,
            Map.of(7L, new Part("a", List.of(new Part("", List.of())))),
            Instant.EPOCH,
            Duration.ofMillis(-1),
            0L,
            List.of("in_stock"),
            Map.of("a", List.of(1.0, "x")));

    assertThat(messages.to(message, Book.class)).isEqualTo(record);
    assertThat(messages.from(record, BOOK)).isEqualTo(message);
    assertThat(messages.from(messages.to(book("{}"), Book.class), BOOK)).isEqualTo(book("{}"));
  }

  @Test
  void aValueThatARecordCannotHoldIsAnError() {
    assertThatThrownBy(() -> messages.to(book("u64: 18446744073709551615"), Narrow.class))
        .hasMessageContaining("\"u64\" in Book is 18446744073709551615", "use BigInteger");
    assertThatThrownBy(() -> messages.to(book("state: 9"), Narrow.class))
        .hasMessageStartingWith("\"state\" in Book is 9, which State lacks");
  }

  @Test
  void everyMisfitOfARecordIsNamed() {
    assertThatThrownBy(() -> messages.checkFits(Wrong.class, BOOK))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage(
            """
            Wrong does not fit values.Book:
              Wrong.titel: no field "titel" in Book; did you mean "title"?
              Wrong.i64: int cannot hold int64; use long or BigInteger
              Wrong.tags: String cannot hold repeated string; use a List
              Wrong.state: no value "NEW" in State; use one of STATE_UNSPECIFIED, STATE_SHIPPED, \
            SENT, NULL, OFF
              Wrong.printed: long cannot hold google.protobuf.Timestamp; use Instant\
            """);
    assertThatThrownBy(() -> messages.checkFits(String.class, BOOK))
        .hasMessageContaining("use a record, a generated message");
  }

  @Test
  void generatedClassesConvertAndAreChecked() {
    Descriptor type = TestMessages.type("google.rpc.ErrorInfo");
    ErrorInfo info = ErrorInfo.newBuilder().setReason("R").putMetadata("k", "v").build();
    DynamicMessage message = messages.from("{reason: R, metadata: {k: v}}", type);
    String stale = "syntax = 'proto3'; package google.rpc; message ErrorInfo { int32 reason = 1; }";
    Descriptor changed =
        new SchemaLoader().text("e.proto", stale).load().findMessage(type.getFullName());

    assertThat(messages.to(message, ErrorInfo.class)).isEqualTo(info);
    assertThat(messages.from(info, type)).isEqualTo(message);
    assertThatThrownBy(() -> messages.checkFits(Timestamp.class, type))
        .hasMessageContaining("generated for google.protobuf.Timestamp, not google.rpc.ErrorInfo");
    assertThatThrownBy(() -> messages.checkFits(ErrorInfo.class, changed))
        .hasMessageContaining("field 1 of ErrorInfo is string in the class but int32");
  }

  @Test
  void aRecordMayHoldNodesOfJackson3() {
    record Parts(tools.jackson.databind.JsonNode ids, tools.jackson.databind.JsonNode sequel) {}

    Parts parts =
        messages.to(book("{ids: [18446744073709551615], sequel: {cover: AQ==}}"), Parts.class);

    assertThat(parts.ids().toString()).isEqualTo("[18446744073709551615]");
    assertThat(parts.sequel().get("cover").isBinary()).isTrue();
  }

  @Test
  void mapsAndJsonNodesAnswerToEitherSpelling() {
    DynamicMessage message = book("{inStock: true, i64: 9007199254740993, ratio: 0.1}");

    Map<?, ?> map = messages.to(message, Map.class);
    JsonNode json = messages.to(message, JsonNode.class);

    assertThat(List.of(map.get("inStock"), map.get("in_stock"), map.get("i64"), map.get("i32")))
        .isEqualTo(List.of(true, true, 9007199254740993L, 0));
    assertThat(map.containsKey("rank")).isFalse();
    assertThat(json.get("inStock").asBoolean()).isTrue();
    assertThat(json.toString())
        .contains("\"i64\":9007199254740993", "\"ratio\":0.1,", "\"in_stock\":true");
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        Map.class,
        JsonNode.class,
        tools.jackson.databind.JsonNode.class,
        DynamicMessage.class
      })
  void nothingIsLostOnTheWayThereAndBack(Class<?> javaType) {
    RandomMessages random = new RandomMessages(3, true, TestMessages.SCHEMA.files());
    for (int i = 0; i < 300; i++) {
      Descriptor type = i % 3 == 0 ? TestMessages.TICKET : BOOK;
      DynamicMessage message = random.next(type);

      assertThat(messages.from(messages.to(message, javaType), type)).isEqualTo(message);
    }
  }
}
