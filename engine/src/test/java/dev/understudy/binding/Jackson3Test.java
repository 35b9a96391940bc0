package dev.understudy.binding;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.client.Shop;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import dev.understudy.message.Messages;
import dev.understudy.testing.Command;
import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // Handlers are found by reflection.
class Jackson3Test extends Bound {
  private static final String[] CLASS_PATH =
      System.getProperty("java.class.path").split(File.pathSeparator);

  @Test
  void everyKindOfNodeIsReadExactly() {
    ObjectNode node = JsonNodeFactory.instance.objectNode();
    node.put("long", 9007199254740993L).put("big", new BigInteger("18446744073709551615"));
    node.put("exact", new BigDecimal("0.12345678901234567890123")).put("bytes", new byte[] {1});
    node.putArray("list").add("7").add(true).addNull().addPOJO(Map.of("a", 0.1f));

    assertThat(Documents.toJson(Nodes.from(node)))
        .isEqualToIgnoringWhitespace(
            """
            {"long": 9007199254740993, "big": 18446744073709551615,
             "exact": 0.12345678901234567890123, "bytes": "AQ==",
             "list": ["7", true, null, {"a": 0.1}]}
            """);
  }

  @Test
  void aNodeThatContainsItselfIsRefused() {
    ObjectNode node = JsonNodeFactory.instance.objectNode();
    node.putPOJO("self", node);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Nodes.from(node))
        .withMessageContaining("contain itself");
  }

  @Test
  void handlersTakeAndReturnNodes() {
    serve(
        new Object() {
          JsonNode get(ObjectNode item) {
            return item.put("id", item.get("displayName").stringValue().length());
          }

          List<ObjectNode> watch(ObjectNode item) {
            return List.of(item, item);
          }
        });

    assertThat(client.call("Get", TEA).reply()).isEqualTo("{'id':3,'display_name':'tea'}");
    assertThat(client.call("Watch", TEA).replies()).containsExactly(TEA, TEA);
  }

  @Test
  void aNodeIsOneReplyOfAStreamThoughItIsIterable() {
    serve(new JavaHandlers().handle("Watch", JsonNode.class, item -> item));

    assertThat(client.call("Watch", TEA).replies()).containsExactly(TEA);
  }

  @Test
  void aJackson3ThatOnlyAPluginHasIsExplained() throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : CLASS_PATH) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader plugin =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Object node =
          plugin.loadClass("tools.jackson.databind.node.NullNode").getField("instance").get(null);

      assertThatIllegalArgumentException()
          .isThrownBy(() -> Nodes.from(node))
          .withMessageContaining("not on Understudy's own class path");
    }
  }

  @Test
  void jackson3IsNotNeeded() {
    String without =
        Stream.of(CLASS_PATH)
            .filter(entry -> !entry.contains(Path.of("tools", "jackson").toString()))
            .collect(joining(File.pathSeparator));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");

    assertThat(without).doesNotContain("jackson-databind-3");
    assertThat(
            Command.run(Path.of("."), java, "-cp", without, Jackson2Only.class.getName())
                .successfulOutput())
        .isEqualToIgnoringWhitespace("id: 7");
  }

  static final class Jackson2Only {
    public static void main(String[] args) {
      Messages messages = new Messages(Shop.SCHEMA);
      Descriptor type = Shop.SCHEMA.message("shop.Item");
      DynamicMessage item = messages.from(Map.of("id", 7), type);
      System.out.print(
          messages.from(messages.to(item, com.fasterxml.jackson.databind.JsonNode.class), type));
    }
  }
}
