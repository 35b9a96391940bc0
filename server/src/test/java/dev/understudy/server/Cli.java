package dev.understudy.server;

import dev.understudy.server.command.Terminal;
import dev.understudy.testing.Command;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;

/** Runs a command that ends by itself inside this JVM, which is far quicker than a new one. */
public final class Cli {
  private Cli() {}

  public static Command run(Object... words) {
    return run(Map.of(), "", words);
  }

  public static Command run(Map<String, String> environment, String input, Object... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)),
            new PrintStream(out, true, StandardCharsets.UTF_8),
            new PrintStream(err, true, StandardCharsets.UTF_8),
            environment);
    int exitCode =
        Main.run(Arrays.stream(words).map(String::valueOf).toArray(String[]::new), terminal);
    return new Command(
        exitCode, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }
}
