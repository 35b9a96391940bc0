package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The archive that {@code mvn package} makes, unpacked far from the checkout. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ArchiveIT {
  @TempDir static Path folder;
  private static Path home;
  private static Path launcher;

  @BeforeAll
  static void unpack() throws IOException {
    Tools.program("sh");
    home = Files.createDirectory(folder.resolve("my tools & things"));
    Command.run(
            home,
            Tools.program("tar"),
            "-xzf",
            System.getProperty("understudy.archive"),
            "--strip-components=1")
        .successfulOutput();
    launcher =
        Files.createSymbolicLink(
            folder.resolve("understudy"), folder.relativize(home.resolve("bin/understudy")));
  }

  /** The Java that runs the tests, and any of version 17 or newer beside it. */
  static Stream<Path> javas() throws IOException {
    Path own = Path.of(System.getProperty("java.home")).toRealPath();
    try (Stream<Path> siblings = Files.list(own.getParent())) {
      return siblings
          .filter(java -> java.equals(own) || isRecentJava(java))
          .sorted()
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("javas")
  void servesItsExamplesFromACacheAndWithoutWarnings(Path java, @TempDir Path elsewhere)
      throws IOException, InterruptedException {
    assertThat(Command.run(command(java, elsewhere, "--make-cache"), ""))
        .isEqualTo(new Command(0, "", ""));

    ProcessBuilder serve =
        command(
            java,
            elsewhere,
            "serve",
            home.resolve("protos"),
            home.resolve("scripts"),
            "--port",
            "0");
    // Refuses to start unless the cache fits.
    serve
        .environment()
        .put(
            "JAVA_OPTS",
            "-Xshare:on -XshowSettings:properties -XX:+PrintCommandLineFlags -XX:+DisplayVMOutputToStderr");
    try (ServerProcess server = new ServerProcess(serve)) {
      Command call =
          Command.run(
              command(
                  java, elsewhere, "call", "127.0.0.1:" + server.port(), "SayHello", "{name: Ada}"),
              "");
      assertThat(call.successfulOutput()).contains("Hello, Ada!");
      assertThat(call.err()).isEmpty();

      server.terminate();
      Command exit = server.awaitExit();
      assertThat(exit.exitCode()).isZero();
      assertThat(exit.err())
          .contains("java.home = " + java, "SharedArchiveFile=" + home.toRealPath())
          .doesNotContainIgnoringCase("warning");
    }
  }

  @Test
  void completesCommandsAndOptions() {
    String script =
        "source <(./understudy completion); COMP_WORDS=(understudy serve --tls-c); COMP_LINE=\"${COMP_WORDS[*]}\"; COMP_CWORD=2;"
            + " _complete_understudy; echo ${COMPREPLY[*]}";

    assertThat(Command.run(folder, Tools.program("bash"), "-c", script).out())
        .isEqualTo("--tls-cert --tls-client-ca\n");
  }

  @Test
  void itsReadmeHasCommandsThatWorkInItAndLinksThatLeadSomewhere() throws IOException {
    String readme = Files.readString(home.resolve("README.md"));
    List<String> commands = readme.lines().filter(line -> line.startsWith("./")).toList();
    assertThat(commands).hasSize(2);

    try (ServerProcess server =
        new ServerProcess(
            new ProcessBuilder("sh", "-c", "exec " + commands.get(0) + " --port 0")
                .directory(home.toFile()))) {
      assertThat(
              Command.run(home, "sh", "-c", commands.get(1).replace("50051", "" + server.port()))
                  .successfulOutput())
          .contains("Hello, Ada!");
    }
    assertThat(
            Pattern.compile("]\\((.*?)\\)")
                .matcher(readme)
                .results()
                .map(link -> home.resolve(link.group(1))))
        .isNotEmpty()
        .allMatch(Files::exists);
    assertThat(home.resolve("bin/understudy-health")).isExecutable();
  }

  @Test
  void theWindowsLauncherHasItsSuggestionQuotedForCmd() throws IOException {
    String option = "-Dunderstudy.shell=cmd";
    assertThat(home.resolve("bin/understudy.cmd")).content().contains(option);
    ProcessBuilder serve =
        command(
            Path.of(System.getProperty("java.home")),
            home,
            "serve",
            "protos/greeter.proto",
            "--port",
            "0");
    serve.environment().put("JAVA_OPTS", option + " -Dunderstudy.command=bin\\understudy.cmd");

    try (ServerProcess server = new ServerProcess(serve)) {
      assertThat(server.log())
          .containsPattern(
              "Try: bin\\\\understudy.cmd call \\S+ \\S+ "
                  + Pattern.quote("\"{\\\"name\\\": \\\"example\\\""));
    }
  }

  @Test
  void saysSoWithoutJava() {
    assertThat(Command.run(command(folder, folder, "--version"), ""))
        .isEqualTo(
            new Command(
                1, "", "understudy: Java 17 or newer is needed; install it, or set JAVA_HOME\n"));
  }

  private static ProcessBuilder command(Path java, Path workingDirectory, Object... words) {
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(Stream.of(launcher), Stream.of(words)).map(String::valueOf).toList());
    builder.environment().put("JAVA_HOME", java.toString());
    return builder.directory(workingDirectory.toFile());
  }

  private static boolean isRecentJava(Path java) {
    try {
      return !Files.isSymbolicLink(java)
          && Pattern.compile("JAVA_VERSION=\"(1[7-9]|[2-9]\\d)")
              .matcher(Files.readString(java.resolve("release")))
              .find();
    } catch (IOException e) {
      return false;
    }
  }
}
