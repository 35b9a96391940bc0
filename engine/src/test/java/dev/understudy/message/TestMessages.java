package dev.understudy.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** A schema with every kind of field. */
final class TestMessages {
  static final Schema SCHEMA = load();
  static final MessageReader READER = new MessageReader(SCHEMA);
  static final MessagePrinter PRINTER = new MessagePrinter(SCHEMA);
  static final Descriptor BOOK = type("Book");
  static final Descriptor TICKET = type("Ticket");

  private TestMessages() {}

  static Descriptor type(String name) {
    return SCHEMA.findMessage(name.contains(".") ? name : "values." + name);
  }

  static Node yaml(String text) {
    return Documents.parseOne(new SourceText("a", text));
  }

  static DynamicMessage book(String yaml) {
    return READER.read(yaml(yaml), BOOK);
  }

  private static Schema load() {
    SchemaLoader loader = new SchemaLoader();
    for (String name : List.of("open.proto", "closed.proto", "edition.proto")) {
      try (InputStream in = TestMessages.class.getResourceAsStream(name)) {
        loader = loader.text(name, new String(in.readAllBytes(), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return loader.load();
  }
}
