package dev.understudy.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * grpc-java's interop client and reference server, each in a JVM and on a class path of its own.
 */
public final class Interop {
  /** The cases that need no credentials, load balancer or probing of compression. */
  public static final List<String> CASES =
      List.of(
          "empty_unary",
          "large_unary",
          "client_compressed_unary_noprobe",
          "server_compressed_unary",
          "client_streaming",
          "client_compressed_streaming_noprobe",
          "server_streaming",
          "server_compressed_streaming",
          "ping_pong",
          "empty_stream",
          "custom_metadata",
          "status_code_and_message",
          "special_status_message",
          "unimplemented_method",
          "unimplemented_service",
          "cancel_after_begin",
          "cancel_after_first_response",
          "timeout_on_sleeping_server",
          "very_large_request");

  /** What {@link #runClient} gives for a case that passed. */
  public static final String PASSED = "passed";

  private Interop() {}

  /** The jar that holds {@code grpc/testing/test.proto} and its imports. */
  public static Path protoJar() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(classPath())
        .map(Path::of)
        .filter(jar -> jar.getFileName().toString().startsWith("grpc-interop-testing"))
        .findFirst()
        .orElseThrow();
  }

  /** Runs all the {@link #CASES} on a port of 127.0.0.1, and gives each one's outcome. */
  public static Map<String, String> runClient(int port) {
    ProcessBuilder client = java("Cases.java");
    client.command().add(String.valueOf(port));
    client.command().addAll(CASES);
    Map<String, String> outcomes = new LinkedHashMap<>();
    CASES.forEach(name -> outcomes.put(name, "not run"));
    Command.run(client, "")
        .successfulOutput()
        .lines()
        .filter(line -> line.startsWith("result "))
        .map(line -> line.split(" ", 3))
        .forEach(words -> outcomes.put(words[1], words[2]));
    return outcomes;
  }

  /** Starts the reference server, with reflection, on a free port of 127.0.0.1. */
  public static ReferenceServer startReferenceServer() {
    try {
      Process process =
          java("Reference.java").redirectError(ProcessBuilder.Redirect.INHERIT).start();
      String port = process.inputReader(StandardCharsets.UTF_8).readLine();
      if (port == null) {
        throw new AssertionError("the reference server did not start; see standard error");
      }
      return new ReferenceServer(process, Integer.parseInt(port));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A running reference server. It also stops when this JVM does. */
  public record ReferenceServer(Process process, int port) implements AutoCloseable {
    @Override
    public void close() {
      process.destroyForcibly().onExit().join();
    }
  }

  private static ProcessBuilder java(String source) {
    return new ProcessBuilder(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-cp",
        classPath(),
        folder().resolve(source).toString());
  }

  /** Maven works it out on first use, so that other builds never download it. */
  private static synchronized String classPath() {
    Path pom = folder().resolve("pom.xml");
    Path list = folder().resolve("target/class-path.txt");
    try {
      if (!isCurrent(list, pom)) {
        Files.deleteIfExists(list);
        Command.run(
                folder(),
                Tools.program("mvn"),
                "--batch-mode",
                "--quiet",
                "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath",
                "-Dmdep.outputFile=" + list)
            .successfulOutput();
      }
      return Files.readString(list);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isCurrent(Path list, Path pom) throws IOException {
    return Files.exists(list)
        && Files.getLastModifiedTime(list).compareTo(Files.getLastModifiedTime(pom)) > 0
        && Pattern.compile(File.pathSeparator)
            .splitAsStream(Files.readString(list))
            .allMatch(jar -> Files.exists(Path.of(jar)));
  }

  private static Path folder() {
    return Tools.projectRoot().resolve("test-support/interop");
  }
}
