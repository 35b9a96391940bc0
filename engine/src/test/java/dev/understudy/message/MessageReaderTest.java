package dev.understudy.message;

import static dev.understudy.message.TestMessages.BOOK;
import static dev.understudy.message.TestMessages.READER;
import static dev.understudy.message.TestMessages.TICKET;
import static dev.understudy.message.TestMessages.book;
import static dev.understudy.message.TestMessages.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Int64Value;
import com.google.protobuf.TextFormat;
import com.google.protobuf.Timestamp;
import com.google.rpc.ErrorInfo;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class MessageReaderTest {
  private static DynamicMessage typed(Map<String, ?> fields) {
    return READER.read(Nodes.from(fields, Position.of("here")), BOOK);
  }

  @ParameterizedTest(name = "{1}")
  @CsvFileSource(resources = "accepted.txt", delimiter = '|', quoteCharacter = '`')
  void valuesAreReadByTheirFieldsType(String type, String written, String textFormat)
      throws TextFormat.ParseException {
    DynamicMessage.Builder expected = DynamicMessage.newBuilder(TestMessages.type(type));
    TextFormat.merge(Objects.toString(textFormat, ""), TestMessages.SCHEMA.extensions(), expected);

    assertThat(READER.read(yaml(written), TestMessages.type(type))).isEqualTo(expected.build());
  }

  @ParameterizedTest(name = "{1}")
  @CsvFileSource(resources = "refused.txt", delimiter = '|', quoteCharacter = '`')
  void whatDoesNotFitIsRefusedAtItsPlace(String type, String written, String error) {
    assertThatThrownBy(() -> READER.read(yaml(written), TestMessages.type(type)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessage(error);
  }

  @Test
  void allProblemsAreReportedUpToAHundred() {
    assertThat(problemsIn("{titel: a, parts: [{i32: x}, {state: y}], tags: 1}")).isEqualTo(4);
    assertThat(problemsIn("ids: [" + "x, ".repeat(5000) + "]")).isEqualTo(101);
  }

  private static int problemsIn(String yaml) {
    return catchThrowableOfType(InvalidInputException.class, () -> book(yaml)).problems().size();
  }

  @Test
  void partsOfAMessageCanBeReadAlone() {
    FieldDescriptor byId = BOOK.findFieldByName("by_id");
    DynamicMessage.Builder builder = DynamicMessage.newBuilder(BOOK);

    READER.readField(yaml("{7: {title: x}}"), byId, builder);

    assertThat(builder.build()).isEqualTo(book("byId: {7: {title: x}}"));
    assertThat(READER.readElement(yaml("7"), byId.getMessageType().findFieldByName("key")))
        .isEqualTo(7L);
    assertThat(READER.readPartial(yaml("{}"), TICKET).isInitialized()).isFalse();
    assertThat(READER.anyType(yaml("type.googleapis.com/values.Ticket"))).isEqualTo(TICKET);
  }

  @Test
  void typedValuesGoWhereTheyFit() {
    ErrorInfo info = ErrorInfo.newBuilder().setReason("R").build();

    assertThat(
            typed(
                Map.of(
                    "printed", Instant.ofEpochSecond(5),
                    "loan", Duration.ofMillis(-1),
                    "title", Instant.EPOCH,
                    "bytesBox", ByteString.copyFromUtf8("a"),
                    "i64Box", Int64Value.of(Long.MAX_VALUE),
                    "state", book("state: OFF").getField(BOOK.findFieldByName("state")),
                    "extra", info,
                    "data", Map.of("info", info, "at", Instant.EPOCH))))
        .isEqualTo(
            book(
                """
                {printed: {seconds: 5}, loan: -1ms, title: "1970-01-01T00:00:00Z", bytesBox: YQ==,
                 i64Box: 9223372036854775807, state: -3,
                 extra: {"@type": google.rpc.ErrorInfo, reason: R},
                 data: {info: {reason: R}, at: "1970-01-01T00:00:00Z"}}
                """));
    assertThatThrownBy(() -> typed(Map.of("sequel", info)))
        .hasMessageEndingWith("not a google.rpc.ErrorInfo");
  }

  @Test
  void aUsersOwnCopyOfAWellKnownTypeHasItsForm() throws Exception {
    Descriptor copy =
        FileDescriptor.buildFrom(
                Timestamp.getDescriptor().getFile().toProto(), new FileDescriptor[0])
            .findMessageTypeByName("Timestamp");
    Timestamp generated = Timestamp.newBuilder().setSeconds(86_400).build();

    DynamicMessage read = READER.read(yaml("1970-01-02"), copy);

    assertThat(WellKnownTypes.hasJsonForm(copy)).isTrue();
    assertThat(WellKnownTypes.hasJsonForm(TestMessages.type("google.protobuf.Empty"))).isFalse();
    assertThat(read).isEqualTo(READER.read(Nodes.from(generated, Position.of("here")), copy));
    assertThat(TestMessages.PRINTER.toJson(read)).isEqualTo("\"1970-01-02T00:00:00Z\"");
  }
}
