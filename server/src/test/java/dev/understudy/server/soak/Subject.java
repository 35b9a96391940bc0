package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.understudy.server.admin.Admin;
import dev.understudy.testing.Tools;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/**
 * The one server that all the cases strain, in a process with a small heap. It ends with this JVM.
 */
@SuppressWarnings("JdkObsolete") // Two threads share the StringBuffer.
final class Subject {
  static final Path FILES = Tools.projectRoot().resolve("server/src/test/resources/soak");

  final int grpcPort;
  final int httpPort;

  private final Path folder;
  private final Process process;
  private final BufferedReader answers;
  private final Writer commands;
  private final StringBuffer log = new StringBuffer();
  private volatile boolean readingLog = true;

  Subject() throws IOException {
    folder = Files.createTempDirectory("soak");
    folder.toFile().deleteOnExit();
    write("changing.yaml", "Version: {reply: {text: '0'}}");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "-XX:+UseParallelGC",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:TieredStopAtLevel=" + Soak.size(1, 4),
            "-Dsun.misc.unsafe.memory.access=allow",
            "-cp",
            System.getProperty("java.class.path"),
            ProbedServer.class.getName());
    write("understudy.yaml", "paths: ['" + FILES + "', changing.yaml]");
    builder
        .directory(folder.toFile())
        .environment()
        .putAll(
            Map.of(
                "UNDERSTUDY_PORT",
                "0",
                "UNDERSTUDY_HTTP_PORT",
                "0",
                "UNDERSTUDY_WATCH",
                "1",
                "UNDERSTUDY_CRUD",
                "1"));
    process = builder.start();
    Thread reader = new Thread(this::readLog, "soak-log");
    reader.setDaemon(true);
    reader.start();
    answers = process.inputReader(UTF_8);
    commands = process.outputWriter(UTF_8);
    List<String> addresses = List.of(answer().split(":", -1));
    grpcPort = Integer.parseInt(addresses.get(1));
    httpPort = Integer.parseInt(addresses.get(3));
  }

  Admin admin(String scope) {
    return new Admin(httpPort, scope);
  }

  /** Replaces a file in one step, as editors do. */
  void write(String name, String text) {
    Path file = folder.resolve(name);
    try {
      Files.move(
          Files.writeString(folder.resolve(".new"), text), file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    file.toFile().deleteOnExit();
  }

  Levels levels() {
    return tell("measure");
  }

  /** Has {@link ProbedServer} obey a command. */
  synchronized Levels tell(String command) {
    try {
      commands.append(command).append('\n').flush();
      return Levels.parse(answer());
    } catch (IOException e) {
      throw new AssertionError("the server has gone\n" + log, e);
    }
  }

  void setReadingLog(boolean reading) {
    readingLog = reading;
  }

  int unreadLog() throws IOException {
    return process.getErrorStream().available();
  }

  /** Standard error since this was last asked. */
  String takeLog() {
    String text = log.toString();
    log.delete(0, text.length());
    return text;
  }

  void awaitLog(String text) {
    await(text).atMost(Duration.ofSeconds(60)).until(() -> hasLogged(text));
  }

  boolean hasLogged(String text) {
    return log.indexOf(text) >= 0;
  }

  private String answer() throws IOException {
    String line = answers.readLine();
    if (line == null || !Character.isDigit(line.charAt(0))) {
      throw new AssertionError("the server has gone: " + line + "\n" + log);
    }
    return line;
  }

  private void readLog() {
    InputStream errors = process.getErrorStream();
    try {
      while (process.isAlive() || errors.available() > 0) {
        if (readingLog) {
          log.append(new String(errors.readNBytes(errors.available()), UTF_8));
        }
        LockSupport.parkNanos(10_000_000);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
