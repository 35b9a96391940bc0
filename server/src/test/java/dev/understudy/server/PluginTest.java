package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Plugins are built here with the JDK's own tools, and are on no class path but their own. */
class PluginTest {
  private static final String LISTING = "META-INF/services/dev.understudy.binding.Plugin";
  private static final Path PROTO = Tools.projectRoot().resolve("protos/heroes.proto");
  private static final Path EXAMPLE = Tools.projectRoot().resolve("scripts/heroes");

  @TempDir static Path built;
  @TempDir Path folder;
  private static Path heroes;

  @BeforeAll
  static void build() {
    heroes = built.resolve("heroes.jar");
    compile(EXAMPLE.resolve("Heroes.java"), built.resolve("classes"));
    Tools.jdk("jar", "cf", heroes, "-C", built.resolve("classes"), ".", "-C", EXAMPLE, "META-INF");
  }

  @Test
  void theExampleIsServedThroughAReloadAndYieldsToStubs() throws IOException {
    // Beside the protos, where a jar might be taken for a schema.
    Files.copy(heroes, folder.resolve("heroes.jar"));
    try (ServerProcess server =
            ServerProcess.serve(folder, PROTO, ".", "--plugin", "heroes.jar", "--watch");
        TestClient client = server.client()) {
      assertThat(client.call("FindOne", "{id: 1}").reply()).isEqualTo("{'id':1,'name':'Atalanta'}");
      assertThat(client.call("FindOne", "{id: 3}").error()).isEqualTo("NOT_FOUND: no such Hero");
      assertThat(client.call("FindMany", "{id: 3}", "{id: 2}").reply()).contains("Gilgamesh");

      Sample.write(folder, "more.yaml", "FindOne: {when: {id: 3}, reply: {name: Mulan}}");
      server.awaitLog("reloaded");
      assertThat(client.call("FindOne", "{id: 3}").reply()).contains("Mulan");
      assertThat(client.call("FindOne", "{id: 1}").reply()).contains("Atalanta");
    }
  }

  @Test
  void thePageShowsTheExample() {
    assertThat(Page.read("scripts/heroes/Heroes.java").text())
        .endsWith(Page.read("docs/java-handlers.md").block("java", "class Heroes"));
  }

  @Test
  void describeNamesTheJavaMethods() {
    assertThat(Cli.run("describe", PROTO, "--plugin", heroes).successfulOutput())
        .contains("java Heroes.findOne", "java Heroes.findMany");
  }

  @Test
  void explainsAJarThatCannotBeUsed() {
    assertThat(refusal(folder.resolve("no.jar"))).contains("no.jar: there is no such file");
    assertThat(refusal(Sample.write(folder, "text.jar", "hello")))
        .contains("cannot be read as a jar");
    assertThat(refusal(folder)).contains("list its class in " + LISTING);
    Sample.write(folder, LISTING, "Villains");
    assertThat(refusal(folder)).contains("Villains not found");
  }

  @Test
  void explainsAPluginThatFailsOrLacksALibrary() throws IOException {
    String source =
        """
        import dev.understudy.binding.*;
        public class Broken implements Plugin {
          public void register(JavaHandlers handlers) { throw new IllegalStateException("no key"); }
          public static class Lacking implements Plugin {
            public void register(JavaHandlers handlers) { handlers.add(this); }
            Library findOne() { return null; }
          }
        }
        class Library {}
        """;
    compile(Sample.write(folder, "Broken.java", source), folder);
    Sample.write(folder, LISTING, "Broken");
    assertThat(refusal(folder)).contains("Broken failed to register", "no key");
    Sample.write(folder, LISTING, "Broken$Lacking");
    Files.delete(folder.resolve("Library.class"));
    assertThat(refusal(folder)).contains("Lacking: a class that it needs is missing: Library");
  }

  private static String refusal(Path plugin) {
    Command check = Cli.run("check", PROTO, "--plugin", plugin);
    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.err()).hasLineCount(1);
    return check.err();
  }

  private static void compile(Path source, Path classes) {
    Tools.jdk(
        "javac", "-proc:none", "-cp", System.getProperty("java.class.path"), "-d", classes, source);
  }
}
