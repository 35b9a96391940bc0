package dev.understudy.message;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ValuesPageTest {
  @Test
  void theExampleGivesWhatThePageSays() throws IOException {
    String page =
        Files.readString(Path.of(System.getProperty("understudy.root"), "docs/values.md"));
    Schema schema = new SchemaLoader().text("order.proto", block(page, "proto")).load();

    DynamicMessage order =
        new Messages(schema).from(block(page, "yaml"), schema.findMessage("Order"));

    assertThat(new MessagePrinter(schema).toJson(order))
        .isEqualTo(Documents.toJson(Samples.yaml(block(page, "json"))));
  }

  private static String block(String page, String language) {
    int start = page.indexOf('\n', page.indexOf("```" + language));
    return page.substring(start, page.indexOf("```", start));
  }
}
