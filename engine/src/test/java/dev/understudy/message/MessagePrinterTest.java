package dev.understudy.message;

import static dev.understudy.message.TestMessages.BOOK;
import static dev.understudy.message.TestMessages.PRINTER;
import static dev.understudy.message.TestMessages.READER;
import static dev.understudy.message.TestMessages.book;
import static dev.understudy.message.TestMessages.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.understudy.document.Documents;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.RandomMessages;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessagePrinterTest {
  @Test
  void printsCanonicalJson() {
    DynamicMessage book = book("{u64: 1, u32: 4294967295, ratio: 0.1, inStock: on, loan: 1.5s}");

    assertThat(PRINTER.toJson(book))
        .isEqualTo(
            "{\"u32\":4294967295,\"u64\":\"1\",\"ratio\":0.1,\"inStock\":true,\"loan\":\"1.500s\"}");
    assertThat(PRINTER.withProtoNames().withDefaults().toJson(book.toBuilder()))
        .contains("\"in_stock\":true", "\"title\":\"\"", "\"tags\":[]", "\"by_id\":{}")
        .doesNotContain("rank", "sequel");
    assertThat(Documents.toJson(PRINTER.elementToNode(BOOK.findFieldByName("ids"), -1L)))
        .isEqualTo("\"18446744073709551615\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Book", "Ticket", "Parcel", "google.protobuf.Value"})
  void whatIsPrintedReadsBackAsTheSameMessage(String name) {
    Descriptor type = TestMessages.type(name);
    RandomMessages messages = new RandomMessages(1, true, TestMessages.SCHEMA.files());
    MessagePrinter verbose = PRINTER.withDefaults().withProtoNames();
    for (int i = 0; i < 300; i++) {
      DynamicMessage message = messages.next(type);
      for (String text :
          List.of(PRINTER.toJson(message), Documents.toYaml(verbose.toNode(message)))) {
        assertThat(READER.read(yaml(text), type)).as(text).isEqualTo(message);
      }
    }
  }

  /** Known differences: JsonFormat prints 5.0 where we print 5, and has no extensions. */
  @ParameterizedTest
  @ValueSource(strings = {"Book", "Ticket", "Parcel"})
  void agreesWithJsonFormatInBothDirections(String name) throws InvalidProtocolBufferException {
    Descriptor type = TestMessages.type(name);
    JsonFormat.TypeRegistry types = JsonFormat.TypeRegistry.newBuilder().add(BOOK).build();
    RandomMessages messages = new RandomMessages(2, false, TestMessages.SCHEMA.files());
    for (int i = 0; i < 300; i++) {
      DynamicMessage message = messages.next(type);
      String theirs = JsonFormat.printer().usingTypeRegistry(types).print(message);
      String ours = PRINTER.toJson(message);
      DynamicMessage.Builder parsed = DynamicMessage.newBuilder(type);
      JsonFormat.parser().usingTypeRegistry(types).merge(ours, parsed);

      assertThat(ours).isEqualTo(Documents.toJson(yaml(theirs)).replaceAll("\\.0(?=[,}\\]])", ""));
      assertThat(parsed.build()).as(ours).isEqualTo(message);
      assertThat(READER.read(yaml(theirs), type)).as(theirs).isEqualTo(message);
    }
  }

  @Test
  void anysNestedWithoutEndAreCutShortWithoutLoss() {
    Any any = Any.getDefaultInstance();
    for (int i = 0; i < 2000; i++) {
      any = Any.pack(any);
    }

    assertThat(READER.read(yaml(PRINTER.toJson(any)), Any.getDescriptor()).toByteString())
        .isEqualTo(any.toByteString());
  }

  @Test
  void oddButLegalEncodingsPrint() throws InvalidProtocolBufferException {
    ByteString keyTwice =
        book("labels: {k: old}").toByteString().concat(book("labels: {k: new}").toByteString());
    DynamicMessage notUtf8 =
        DynamicMessage.parseFrom(TestMessages.TICKET, new byte[] {8, 1, 18, 1, (byte) 0xFF});

    assertThat(PRINTER.toJson(DynamicMessage.parseFrom(BOOK, keyTwice)))
        .isEqualTo("{\"labels\":{\"k\":\"new\"}}");
    assertThat(READER.read(yaml(PRINTER.toJson(notUtf8)), TestMessages.TICKET)).isEqualTo(notUtf8);
  }

  @Test
  void fieldsWhoseSpellingsCollideStayApart() {
    String proto =
        "syntax = 'proto2'; message M { optional int32 a_b = 1; optional int32 aB = 2; }";
    Schema schema = new SchemaLoader().text("m.proto", proto).load();

    DynamicMessage message =
        new MessageReader(schema).read(yaml("{a_b: 1, aB: 2}"), schema.findMessage("M"));

    assertThat(new MessagePrinter(schema).toJson(message)).isEqualTo("{\"a_b\":1,\"aB\":2}");
  }
}
