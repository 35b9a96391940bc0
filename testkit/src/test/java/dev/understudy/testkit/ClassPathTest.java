package dev.understudy.testkit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server has the features that are on its class path, and no others. */
class ClassPathTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final Path PROTOS =
      Tools.projectRoot().resolve("testkit/src/test/resources/protos");

  @TempDir Path folder;

  /** Runs in a JVM of its own: serves each settings file given, and prints what Get answers. */
  static final class User {
    private User() {}

    public static void main(String[] configs) {
      for (String config : configs) {
        attempt(
            () -> {
              try (Understudy server = Shop.builder().config(config).start()) {
                server.stub("Get").when("{id: 1}").reply("{note: stub}");
                System.out.println(server.client().call("Get", "{id: 1}").join().json());
                System.out.println(server.client().call("Get", "{}").join().json());
                server.verify("Get").times(2);
              }
            });
      }
      attempt(() -> Understudy.builder().scripts("any"));
      attempt(() -> Understudy.builder().http());
    }

    private static void attempt(Runnable step) {
      try {
        step.run();
      } catch (IllegalArgumentException | IllegalStateException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  private List<String> runUser(String classPath, Object... configs) {
    Stream<Object> java =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            classPath,
            User.class.getName());
    return Command.run(folder, Stream.concat(java, Stream.of(configs)).toArray())
        .successfulOutput()
        .lines()
        .toList();
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void worksWithoutJUnitAndTheOptionalModulesAndNamesWhatToAdd() throws IOException {
    String bare =
        Stream.of(CLASS_PATH.split(File.pathSeparator))
            .filter(
                entry ->
                    !entry
                        .replace(File.separatorChar, '/')
                        .matches(
                            ".*/(org/(junit|opentest4j|graalvm)|handlers/(scripts|proxy|fakes)|server(/http|/redis)?/target)/.*"))
            .collect(joining(File.pathSeparator));
    write("get.yaml", "Get: {reply: {note: file}}");
    write("get.js", "export default {};");

    List<String> lines =
        runUser(
            bare,
            write("a.conf", "{paths: [get.yaml], http-port: 1, fake: false}"),
            write("b.conf", "fake: true"),
            write("c.conf", "paths: [get.js]"));

    assertThat(lines).hasSize(6).startsWith("{\"note\":\"stub\"}", "{\"note\":\"file\"}");
    assertThat(lines.get(2))
        .contains("b.conf:1:1: \"fake\" needs", "dev.understudy:understudy-fakes");
    assertThat(lines.get(3))
        .contains("get.js: this file needs", "dev.understudy:understudy-scripts");
    assertThat(lines.get(4))
        .startsWith("scripts() needs")
        .contains("dev.understudy:understudy-scripts");
    assertThat(lines.get(5)).startsWith("http() needs").contains("dev.understudy:understudy-http");
  }

  @Test
  void importedStubsNeedWireMocksLibrariesOnlyWhereTheyUseThem() throws IOException {
    String bare =
        Stream.of(CLASS_PATH.split(File.pathSeparator))
            .filter(
                entry ->
                    !entry.matches(
                        ".*(jknack|jayway|minidev|json-unit|networknt|understudy\\.jar).*"))
            .collect(joining(File.pathSeparator));
    String mapping =
        "{\"request\": {\"urlPattern\": \".*/Get\", \"bodyPatterns\": [{%s}]}, \"response\": {\"jsonBody\": {\"note\": \"wire\"}}}";
    write(
        "grip.yaml", "{service: Orders, method: Get, output: {data: {note: '{{len .Requests}}'}}}");
    write("plain.json", mapping.formatted("\"equalToJson\": {}"));
    write("deep.json", mapping.formatted("\"matchesJsonPath\": \"$..id\""));
    List<String> lines =
        runUser(
            bare,
            write("a.conf", "paths: [grip.yaml]"),
            write("b.conf", "paths: [plain.json]"),
            write("c.conf", "paths: [deep.json]"));
    assertThat(lines)
        .contains("{\"note\":\"1\"}", "{\"note\":\"wire\"}")
        .anyMatch(line -> line.contains("add the dependency dev.understudy:understudy-imports"));
  }

  @Test
  void aFeatureFromAJarBuiltApartServesInTheTestKitAndOnTheCommandLine() throws IOException {
    Path source =
        write("Motto.java", Page.read("docs/architecture.md").block("java", "implements Feature"));
    write("classes/META-INF/services/dev.understudy.core.Feature", "Motto");
    Path jar = folder.resolve("motto.jar");
    Tools.jdk("javac", "-proc:none", "-cp", CLASS_PATH, "-d", folder.resolve("classes"), source);
    Tools.jdk("jar", "cf", jar, "-C", folder.resolve("classes"), ".");
    String classPath = CLASS_PATH + File.pathSeparator + jar;
    Path motto = write("mottos/Get.motto", "{note: onwards}");

    assertThat(runUser(classPath, write("a.conf", "{paths: [mottos], fake: true, mottos: true}")))
        .containsExactly("{\"note\":\"stub\"}", "{\"note\":\"onwards\"}");

    ProcessBuilder serve =
        ChildServer.serving(folder, PROTOS, motto, "--mottos", "--fake", "--watch");
    serve.command().set(serve.command().indexOf(CLASS_PATH), classPath);
    try (ChildServer server = new ChildServer(serve);
        TestClient client = TestClient.connect(server.port(), Shop.SCHEMA.files())) {
      assertThat(server.log()).contains("motto Get.motto, then fake data");
      assertThat(client.call("Get", "{}").reply()).contains("onwards");
      write("mottos/Get.motto", "{note: upwards and on}");
      server.awaitLog("reloaded");
      assertThat(client.call("Get", "{}").reply()).contains("upwards");
    }
  }
}
