package dev.understudy.testkit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.understudy.testing.Command;
import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Builds {@code testkit/example} with a Maven of its own, against the packaged jars. They are put
 * in a repository that links to the user's for everything else, which is quick and installs
 * nothing.
 */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "links need a privilege there")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class ConsumerIT {
  private static final Path ROOT = Tools.projectRoot();
  private static final String VERSION = System.getProperty("understudy.version");

  @TempDir static Path repository;
  @TempDir Path project;

  @BeforeAll
  static void install() throws IOException {
    assumeFalse(Boolean.getBoolean("protoc.skip"), "there is no protoc for this platform");
    Path usual = Path.of(System.getProperty("local.repository"));
    linkChildren(usual, repository, "dev");
    linkChildren(usual.resolve("dev"), repository.resolve("dev"), "understudy");
    install("understudy-parent", ROOT.resolve("pom.xml"), ".pom");
    install("understudy-bom", ROOT.resolve("bom/pom.xml"), ".pom");
    for (Library library : Library.all()) {
      Path reduced = library.folder().resolve("dependency-reduced-pom.xml");
      install(
          library.artifact(),
          Files.exists(reduced) ? reduced : library.folder().resolve("pom.xml"),
          ".pom");
      for (String ending : List.of(".jar", "-sources.jar", "-javadoc.jar")) {
        install(library.artifact(), packaged(library, ending), ending);
      }
    }
  }

  /** JUnit would leave what they lead to alone as well, but with a warning for each. */
  @AfterAll
  static void removeLinks() throws IOException {
    try (Stream<Path> paths = Files.walk(repository)) {
      for (Path link : paths.filter(Files::isSymbolicLink).toList()) {
        Files.delete(link);
      }
    }
  }

  @Test
  void passesOnTheNewestVersionsAndGetsNothingHeavy() throws IOException {
    List<String> jars = names(build(List.of()));

    assertThat(jars)
        .contains("understudy-testkit-" + VERSION + ".jar")
        .anyMatch(jar -> jar.startsWith("junit-jupiter-api-6."));
    assertThat(jars)
        .noneMatch(
            jar ->
                jar.matches(
                    "(polyglot|js-|truffle|netty-|vertx|jetty|picocli|slf4j|logback|log4j|cel-|datafaker).*"));
    assertThat(jars.stream().filter(jar -> jar.startsWith("understudy-"))).hasSize(4);
  }

  /** The test kit's own contract runs there too. */
  @Test
  void passesOnTheOldestVersions() throws IOException {
    Path tests = project.resolve("src/test/java");
    for (String name :
        List.of(
            "Shop",
            "KitContract",
            "StubbingContract",
            "VerifyingContract",
            "StreamsContract",
            "Warnings",
            "EmbeddedTest",
            "EmbeddedHttpTest",
            "LambdaTest")) {
      copy(
          ROOT.resolve("testkit/src/test/java/dev/understudy/testkit/" + name + ".java"),
          tests.resolve(name + ".java"));
    }
    for (String name : List.of("TestClient", "OpenCall", "Outcome")) {
      copy(
          ROOT.resolve("test-support/src/main/java/dev/understudy/testing/" + name + ".java"),
          tests.resolve(name + ".java"));
    }
    copy(ROOT.resolve("testkit/src/test/resources"), project.resolve("src/test/resources"));
    String grpc = System.getProperty("grpc.oldest");
    String protobuf = System.getProperty("protobuf.oldest");

    List<Path> classPath =
        build(
            List.of("understudy-http"),
            "-Dgrpc.version=" + grpc,
            "-Dprotobuf.version=" + protobuf,
            "-Djackson.version=2.16.2",
            "-Dkotlin.version=1.9.25",
            "-Djunit.version=5.10.3");

    assertThat(names(classPath))
        .contains(
            "guava-33.2.1-android.jar",
            "grpc-netty-shaded-" + grpc + ".jar",
            "protobuf-java-" + protobuf + ".jar",
            "jackson-core-2.16.2.jar",
            "kotlin-stdlib-1.9.25.jar",
            "junit-jupiter-api-5.10.3.jar");
    List<Path> published =
        Library.all().stream().map(library -> packaged(library, ".jar")).toList();
    assertThat(Linkage.missing(published, classPath))
        // CEL uses it only to list its functions, which stubs never ask for.
        .filteredOn(
            use -> !use.endsWith("/CelExtensions.class -> com/google/common/collect/Streams"))
        // Their absence is caught.
        .filteredOn(use -> !use.contains("/UnixSockets"))
        .filteredOn(use -> !use.contains(".encoderEnforceMaxRstFramesPerWindow("))
        .as("only the classes for editions may need a newer library")
        .isNotEmpty()
        .allMatch(use -> use.matches("dev/understudy/schema/internal/\\w+/Edition.*"));
    assertThat(project.resolve("target/surefire-reports"))
        .isDirectoryContaining("glob:**TEST-*EmbeddedTest*.xml");
    assertThat(Page.read("docs/testkit.md").text())
        .contains("| " + grpc + " |", "| " + protobuf + " |");
  }

  /** Runs the project's tests, and gives the class path that they ran on. */
  private List<Path> build(List<String> modules, String... options) throws IOException {
    copy(ROOT.resolve("testkit/example/src"), project.resolve("src"));
    String kit = "<artifactId>understudy-testkit</artifactId>";
    String more =
        modules.stream()
            .map(
                module ->
                    "<artifactId>"
                        + module
                        + "</artifactId></dependency><dependency><groupId>dev.understudy</groupId>")
            .collect(joining());
    Files.writeString(
        project.resolve("pom.xml"),
        Files.readString(ROOT.resolve("testkit/example/pom.xml")).replace(kit, more + kit));
    List<String> words =
        new ArrayList<>(
            List.of(System.getProperty("maven.home") + "/bin/mvn", "-B", "-ntp", "test"));
    words.addAll(List.of("-Dmaven.repo.local=" + repository, "-DargLine=-XX:TieredStopAtLevel=1"));
    words.addAll(List.of(options));
    ProcessBuilder maven = new ProcessBuilder(words).directory(project.toFile());
    maven.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    maven.environment().keySet().removeAll(List.of("MAVEN_PROJECTBASEDIR", "MAVEN_CMD_LINE_ARGS"));

    assertThat(Command.run(maven, "").successfulOutput())
        .contains("OrderClientTest", "TourTest", "JUnit4Test", "SecondSpringTest");

    String report =
        Files.readString(
            project.resolve("target/surefire-reports/TEST-com.example.shop.OrderClientTest.xml"));
    Matcher classPath =
        Pattern.compile("surefire.test.class.path\" value=\"(.*?)\"").matcher(report);
    assertThat(classPath.find()).isTrue();
    return Stream.of(classPath.group(1).split(File.pathSeparator)).map(Path::of).toList();
  }

  private static List<String> names(List<Path> classPath) {
    return classPath.stream().map(entry -> entry.getFileName().toString()).toList();
  }

  private static Path packaged(Library library, String ending) {
    return library.folder().resolve("target/" + library.artifact() + "-" + VERSION + ending);
  }

  private static void install(String artifact, Path file, String ending) throws IOException {
    copy(
        file,
        repository.resolve(
            "dev/understudy/"
                + artifact
                + "/"
                + VERSION
                + "/"
                + artifact
                + "-"
                + VERSION
                + ending));
  }

  private static void linkChildren(Path from, Path to, String except) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> children = Files.list(from)) {
      for (Path child : children.filter(path -> !path.endsWith(except)).toList()) {
        Files.createSymbolicLink(to.resolve(child.getFileName()), child);
      }
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path target = to.resolve(from.relativize(file).toString());
        Files.createDirectories(target.getParent());
        Files.copy(file, target);
      }
    }
  }
}
