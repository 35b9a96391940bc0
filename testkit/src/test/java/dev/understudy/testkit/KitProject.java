package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A project outside the checkout, for the tests of the Node or Python kit. */
record KitProject(Path folder) {
  static final Path KITS = Tools.projectRoot().resolve("testkit");

  /** With the shared cases, their schema, a certificate, and the files of a kit's tests. */
  static KitProject of(String kit, Path folder) throws IOException {
    Path protos = Files.createDirectories(folder.resolve("protos"));
    Files.copy(KITS.resolve("cases/cases.json"), folder.resolve("cases.json"));
    Files.copy(KITS.resolve("cases/shop.proto"), protos.resolve("shop.proto"));
    Files.copy(KITS.resolve("cases/shop.topics"), protos.resolve("shop.topics"));
    SelfSigned.create(folder, "server", "EC");
    try (Stream<Path> tests = Files.list(KITS.resolve(kit).resolve("test"))) {
      for (Path test : tests.filter(Files::isRegularFile).toList()) {
        Files.copy(test, folder.resolve(test.getFileName()));
      }
    }
    return new KitProject(folder);
  }

  /** Runs a command with the server that this build has packaged, for a kit to bundle. */
  static String runIn(Path folder, Object... words) {
    ProcessBuilder command =
        new ProcessBuilder(Stream.of(words).map(String::valueOf).toList())
            .directory(folder.toFile());
    Path build = Tools.projectRoot().resolve("server").resolve(System.getProperty("build.folder"));
    command.environment().put("UNDERSTUDY_BUILD", build.toString());
    command.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    command.environment().put("NO_COLOR", "1");
    return Command.run(command, "").successfulOutput();
  }

  String run(Object... words) {
    return runIn(folder, words);
  }

  void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  /** Each package must say the version of the server that it holds. */
  Path packaged(String pattern) {
    Path file = folder.resolve(pattern.formatted(System.getProperty("understudy.version")));
    assertThat(file).exists();
    return file;
  }
}
