package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.Page;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemasPageTest {
  private final Page page = Page.read("docs/schemas.md");
  private final Tree tree;

  SchemasPageTest(@TempDir Path folder) {
    tree = new Tree(folder);
    for (String block : page.blocks("proto")) {
      tree.file(block.substring("// ".length(), block.indexOf('\n')), block);
    }
  }

  @Test
  void importsAreFoundAsThePageSays() {
    for (String given : List.of("api", "api/shop/v1/orders.proto")) {
      assertThat(Fixtures.fileNames(tree.load(given)))
          .contains("shop/v1/orders.proto", "shop/type/money.proto");
    }
  }

  @Test
  void problemsReadAsThePageShows() {
    assertThatThrownBy(() -> tree.load("order.proto"))
        .extracting(refusal -> tree.shorten(refusal.getMessage()) + "\n")
        .isEqualTo(page.block("text", "order.proto"));
  }
}
