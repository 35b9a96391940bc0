package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.GeneratedMessageLite;
import com.google.protobuf.MessageLite;
import dev.understudy.client.Shop;
import dev.understudy.message.Messages;
import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.File;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ProtobufRuntimeTest {
  private static final String USUAL = System.getProperty("java.class.path");
  private static final String LITE =
      Tools.projectRoot().resolve("engine/target/javalite/protobuf-javalite.jar").toString();

  @Test
  void liteFirstIsRefusedEachTimeWithBothJarsAndTheWayOut() {
    assertThat(loadTwice(LITE, USUAL).successfulOutput().lines())
        .hasSize(2)
        .allMatch(
            line ->
                line.matches(
                    "protobuf-javalite \\(.*protobuf-javalite.jar\\) is loaded in place of protobuf-java"
                        + " \\(.*protobuf-java-.*jar\\).* Exclude protobuf-javalite .*"));
  }

  @Test
  void liteSecondWorksAndWarnsOnce() {
    Command run = loadTwice(USUAL, LITE);

    assertThat(run.successfulOutput().lines()).containsExactly("a.M", "a.M");
    assertThat(run.err()).containsOnlyOnce("protobuf-javalite.jar) is hidden by protobuf-java (");
  }

  @Test
  void nothingIsSaidWithoutLite() {
    Command run = loadTwice(USUAL);

    assertThat(run.successfulOutput().lines()).containsExactly("a.M", "a.M");
    assertThat(run.err()).doesNotContain("javalite");
  }

  @Test
  void aLiteMessageIsRefusedWithAdviceThatWorks() {
    Messages messages = new Messages(Shop.SCHEMA);
    Descriptor type = Shop.SCHEMA.message("shop.Item");
    DynamicMessage item = messages.from("{id: 7}", type);
    Object lite =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {MessageLite.class},
            (self, method, arguments) -> method.invoke(item, arguments));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> messages.from(lite, type))
        .withMessageContainingAll("lite runtime", "Map.of(\"@wire\", message.toByteArray())");
    assertThat(messages.from(Map.of("@wire", item.toByteArray()), type)).isEqualTo(item);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> messages.to(item, GeneratedMessageLite.class))
        .withMessageContainingAll("lite runtime", "parseFrom");
  }

  private static Command loadTwice(String... classPath) {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    return Command.run(
        Path.of("."),
        java,
        "-cp",
        String.join(File.pathSeparator, classPath),
        LoadTwice.class.getName());
  }

  static final class LoadTwice {
    public static void main(String[] args) {
      for (int i = 0; i < 2; i++) {
        try {
          Schema schema =
              new SchemaLoader()
                  .text("a.proto", "syntax = 'proto3'; package a; message M {}")
                  .load();
          System.out.println(schema.message("M").getFullName());
        } catch (IllegalStateException e) {
          System.out.println(e.getMessage());
        }
      }
    }
  }
}
