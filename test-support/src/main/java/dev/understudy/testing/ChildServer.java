package dev.understudy.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code understudy serve} in a process of its own, on free ports. */
public class ChildServer implements AutoCloseable {
  private static final Pattern READY =
      Pattern.compile("understudy ready grpc=\\S+:(\\d+)(?: http=\\S+:(\\d+))?(?: socket=.+)?");

  private final Process process;
  private final Path errors;
  private final BufferedReader out;
  private final Matcher ready;

  /** The command that serves from a working directory. */
  public static ProcessBuilder serving(Path folder, Object... arguments) {
    return command(
        folder,
        Stream.concat(Stream.of("serve", "--port", "0"), Arrays.stream(arguments)).toArray());
  }

  /** Any command, on the class path of the tests. */
  public static ProcessBuilder command(Path folder, Object... words) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Dsun.misc.unsafe.memory.access=allow"));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), "dev.understudy.server.Main"));
    Arrays.stream(words).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command).directory(folder.toFile());
  }

  /** Starts it, and waits for the ready line. */
  public ChildServer(ProcessBuilder builder) {
    try {
      errors = Files.createTempFile("understudy", ".err");
      process = builder.redirectError(errors.toFile()).start();
      Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
      out = process.inputReader(StandardCharsets.UTF_8);
      String line = out.readLine();
      ready = READY.matcher(String.valueOf(line));
      if (!ready.matches()) {
        process.destroyForcibly();
        throw new AssertionError("no ready line, but " + line + "\n" + log());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String readyLine() {
    return ready.group();
  }

  public int port() {
    return Integer.parseInt(ready.group(1));
  }

  public int httpPort() {
    return Integer.parseInt(ready.group(2));
  }

  /** Standard error so far. */
  public final String log() {
    try {
      return new String(Files.readAllBytes(errors), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void awaitLog(String text) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> assertThat(log()).contains(text));
  }

  /** Sends SIGTERM. */
  public void terminate() {
    process.toHandle().destroy();
  }

  /** Waits for the end. The output is what followed the ready line. */
  public Command awaitExit() throws InterruptedException {
    return new Command(process.waitFor(), out.lines().collect(joining("\n")), log());
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
    errors.toFile().delete();
  }
}
