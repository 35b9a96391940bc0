package dev.understudy.message;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Page;
import org.junit.jupiter.api.Test;

class ValuesPageTest {
  @Test
  void theExampleGivesWhatThePageSays() {
    Page page = Page.read("docs/values.md");
    Schema schema = new SchemaLoader().text("order.proto", page.block("proto", "")).load();

    DynamicMessage order =
        new Messages(schema).from(page.block("yaml", ""), schema.findMessage("Order"));

    assertThat(new MessagePrinter(schema).toJson(order))
        .isEqualTo(Documents.toJson(TestMessages.yaml(page.block("json", ""))));
  }
}
