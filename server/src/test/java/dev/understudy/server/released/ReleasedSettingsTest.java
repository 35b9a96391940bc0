package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.Cli;
import dev.understudy.server.ServerProcess;
import dev.understudy.testing.Command;
import dev.understudy.testing.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A release's settings files, variables and flags are still taken. */
class ReleasedSettingsTest {
  private static final String UNKNOWN = "--no-such-flag";
  private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z-]+) ");
  private static final Pattern FLAG = Pattern.compile("(?m)^  (?:(-\\w), |    )(--[a-z-]+)(=)?");

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(Release.ALL)
  void settingsFilesAndVariablesTakeEffect(Release release) throws Exception {
    Release.copy(release.file("settings"), folder);
    SelfSigned.create(folder, "tls", "EC");
    compilePlugin();
    try (ServerProcess upstream = ServerProcess.serve(folder, "--config", "upstream.yaml")) {
      assertThat(upstream.readyLine()).doesNotContain("http=");
      String address = "127.0.0.1:" + upstream.port();
      Release.fillIn(folder.resolve("understudy.yaml"), "{upstream}", address);
      Release.fillIn(folder.resolve("insecure.yaml"), "{upstream}", address);

      try (ServerProcess server = ServerProcess.serve(folder)) {
        release.transcript("settings/effects.txt").play(server);
        assertThat(Release.filesIn(folder.resolve("recorded"))).isNotEmpty();
        Files.writeString(folder.resolve("protos/watched.yaml"), "Forward: {reply: {}}");
        server.awaitLog("reloaded");
      }
      assertThat(
              Cli.run("describe", "--config", folder.resolve("insecure.yaml")).successfulOutput())
          .contains(address);
      Command anonymous = Cli.run("call", address, "Ask", "{}", "--insecure");
      assertThat(anonymous.exitCode()).as("a call without a client certificate").isEqualTo(1);

      checkVariables(release, address);
    }
  }

  private void checkVariables(Release release, String upstream) throws IOException {
    Map<String, String> taken = new HashMap<>();
    Map<String, String> refused = new TreeMap<>();
    for (String line : release.lines("settings/variables.txt")) {
      String[] columns =
          line.replace("{folder}", folder.toString())
              .replace("{upstream}", upstream)
              .replace("{nul}", "\0")
              .split(" \\| ", -1);
      taken.put(columns[0], columns[1]);
      refused.put(columns[0], columns[2]);
    }
    Command all = Cli.run(taken, "", "check");
    assertThat(all.exitCode()).as(all.err()).isZero();

    String config = folder.resolve("upstream.yaml").toString();
    Command none = Cli.run(Map.of("UNDERSTUDY_CONFIG", config), "", "check");
    assertThat(none.exitCode()).as(none.err()).isZero();
    refused.forEach(
        (name, value) -> {
          Map<String, String> environment = new HashMap<>(Map.of("UNDERSTUDY_CONFIG", config));
          environment.put(name, value);
          // Any text is a host until the server comes to listen on it.
          Command command =
              name.equals("UNDERSTUDY_HOST")
                  ? Cli.run(environment, "", "serve", "--port", 0)
                  : Cli.run(environment, "", "check");
          assertThat(command.exitCode()).as(name).isNotZero();
          String flag = "--" + name.substring("UNDERSTUDY_".length()).replace('_', '-');
          assertThat(command.err())
              .as(name)
              .containsAnyOf(name, value, flag.toLowerCase(Locale.ROOT));
        });
  }

  private void compilePlugin() {
    String source = folder.resolve("plugin/Greeter.java").toString();
    String classPath = System.getProperty("java.class.path");
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, "-proc:none", "-cp", classPath, source)).isZero();
  }

  /** Each run has a flag that does not exist, so that no command does anything. */
  @ParameterizedTest
  @MethodSource(Release.ALL)
  void flagsAreTakenWithTheSameArity(Release release) throws IOException {
    if (release.isBeingPinned()) {
      Files.write(release.file("flags.txt"), flagsInTheHelp());
    }
    assertThat(release.lines("flags.txt"))
        .allSatisfy(line -> assertThat(isTaken(line)).as(line).isTrue());
  }

  @Test
  void aFlagThatIsGoneOrHasAnotherArityIsNoticed() {
    assertThat(List.of("serve --port VALUE", "serve --watch", "call -v"))
        .allMatch(ReleasedSettingsTest::isTaken);
    assertThat(
            List.of(
                "serve --port",
                "serve --watch VALUE",
                "serve --gone",
                "check --port VALUE",
                "gone --watch"))
        .noneMatch(ReleasedSettingsTest::isTaken);
  }

  /** The line is a command, a flag, and {@code VALUE} if the flag takes one. */
  private static boolean isTaken(String line) {
    String[] words = line.split(" ", -1);
    String command = words[0].equals("call") ? "call HOST:PORT METHOD" : words[0];
    String flag = words[1];
    boolean takesValue = words.length > 2;
    return reachesTheUnknownFlag(command + " " + flag + (takesValue ? " 1 " : " ") + UNKNOWN)
        // As the last word, a flag that takes a value is refused for the lack of it.
        && reachesTheUnknownFlag(command + " " + UNKNOWN + " " + flag) != takesValue;
  }

  private static boolean reachesTheUnknownFlag(String line) {
    Command command = Cli.run((Object[]) line.split(" ", -1));
    return command.exitCode() == 2 && command.err().contains("no option " + UNKNOWN);
  }

  @ParameterizedTest
  @MethodSource(Release.ALL)
  void commandsHaveTheirHelp(Release release) throws IOException {
    if (release.isBeingPinned()) {
      Files.write(release.file("commands.txt"), commandsInTheHelp());
    }
    for (String flag : List.of("-V", "--version")) {
      assertThat(Cli.run(flag).successfulOutput()).startsWith("understudy ");
    }
    for (String command : release.lines("commands.txt")) {
      for (String flag : List.of("-h", "--help")) {
        assertThat(Cli.run(flag).successfulOutput()).contains(command);
        assertThat(Cli.run(command, flag).successfulOutput()).contains("understudy " + command);
      }
    }
  }

  private static List<String> commandsInTheHelp() {
    String help = Cli.run("--help").successfulOutput();
    return COMMAND
        .matcher(help.substring(help.indexOf("Commands:")))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static List<String> flagsInTheHelp() {
    List<String> lines = new ArrayList<>();
    for (String command : commandsInTheHelp()) {
      Matcher flag = FLAG.matcher(Cli.run(command, "--help").successfulOutput());
      while (flag.find()) {
        for (String name : new String[] {flag.group(1), flag.group(2)}) {
          if (name != null && !flag.group(2).equals("--help")) {
            lines.add(command + " " + name + (flag.group(3) == null ? "" : " VALUE"));
          }
        }
      }
    }
    return lines;
  }
}
