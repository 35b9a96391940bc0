package dev.understudy.testing;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Finds the outside tools that some tests need, and skips the test, saying why, without them. */
public final class Tools {
  private Tools() {}

  /** The root of the checkout. */
  public static Path projectRoot() {
    return Path.of(requireNonNull(System.getProperty("understudy.root"), "run tests with Maven"));
  }

  /** A program on the {@code PATH}. */
  public static Path program(String name) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv().getOrDefault("PATH", ""))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(found.isPresent(), name + " is not on the PATH");
    return found.orElseThrow();
  }

  /** The folder whose scripts can import the npm packages that tests use. */
  public static Path nodeFolder() {
    return projectRoot().resolve("test-support/node");
  }

  /** The folder of an installed npm package. */
  public static Path npmPackage(String name) {
    Path folder = nodeFolder().resolve("node_modules").resolve(name);
    assumeTrue(
        Files.isDirectory(folder), name + " is not installed; run `npm ci` in test-support/node");
    return folder;
  }

  /** A program that an npm package installs, such as {@code buf} from {@code @bufbuild/buf}. */
  public static Path npmProgram(String packageName, String name) {
    program("node");
    npmPackage(packageName);
    return nodeFolder().resolve("node_modules/.bin").resolve(name);
  }

  /** A Python that has these modules: the one on the {@code PATH}, or else the system's. */
  public static Path python(String... modules) {
    String imports = "import " + String.join(", ", modules);
    Optional<Path> found =
        Stream.of(program("python3"), Path.of("/usr/bin/python3"))
            .filter(Files::isExecutable)
            .filter(python -> Command.run(projectRoot(), python, "-c", imports).exitCode() == 0)
            .findFirst();
    assumeTrue(found.isPresent(), "no Python can " + imports);
    return found.orElseThrow();
  }

  /** Runs one of the JDK's own tools, such as {@code javac}, which must succeed. */
  public static void jdk(String name, Object... words) {
    String[] arguments = Stream.of(words).map(String::valueOf).toArray(String[]::new);
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
