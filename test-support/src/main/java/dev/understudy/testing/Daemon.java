package dev.understudy.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A redis-server or an nginx of the test's own, on a loopback port. */
public final class Daemon implements AutoCloseable {
  public final int port;
  private final ProcessBuilder command;
  private final Path log;
  private @Nullable Process process;

  private Daemon(Path folder, int port, List<String> words) {
    this.port = port;
    log = folder.resolve("daemon-" + port + ".log");
    command =
        new ProcessBuilder(words)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    start();
  }

  /** With the option {@code --tls-port}, which is given no value, it serves only TLS. */
  public static Daemon redis(Path folder, Object... options) {
    int port = freePort();
    List<String> words = new ArrayList<>(List.of(Tools.program("redis-server").toString()));
    words.addAll(List.of("--bind", "127.0.0.1", "--save", "", "--port", "" + port));
    for (Object option : options) {
      words.addAll(
          option.equals("--tls-port")
              ? List.of("--port", "0", "--tls-port", "" + port)
              : List.of(option.toString()));
    }
    return new Daemon(folder, port, words);
  }

  /** With the configuration that the manual gives, moved to free ports. */
  public static Daemon nginx(Path folder, int... replicas) throws IOException {
    int port = freePort();
    String http =
        Page.read("docs/deployment.md")
            .block("nginx", "grpc_pass")
            .replace("listen 50051", "listen 127.0.0.1:" + port);
    for (int i = 0; i < replicas.length; i++) {
      http = http.replace("replica" + (i + 1) + ":50051", "127.0.0.1:" + replicas[i]);
    }
    String paths =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(name -> name + "_temp_path .;")
            .collect(joining());
    Files.writeString(
        folder.resolve("nginx.conf"),
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
            + paths
            + http
            + "}");
    return new Daemon(
        folder,
        port,
        List.of(
            Tools.program("nginx").toString(),
            "-p",
            folder + "/",
            "-c",
            "nginx.conf",
            "-e",
            "stderr"));
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String url() {
    return "redis://127.0.0.1:" + port;
  }

  public void start() {
    Process started;
    try {
      started = command.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    process = started;
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () -> {
              if (!started.isAlive()) {
                throw new IllegalStateException(Files.readString(log));
              }
              assertThatCode(() -> new Socket(InetAddress.getLoopbackAddress(), port).close())
                  .doesNotThrowAnyException();
            });
  }

  @Override
  public void close() {
    kill();
  }

  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** A single Kafka broker on loopback, from the tests' class path. */
  public static Daemon kafka(Path folder) throws IOException {
    int port = freePort();
    int controller = freePort();
    Files.writeString(
        folder.resolve("kafka.properties"),
        """
        process.roles=broker,controller
        node.id=1
        listeners=PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d
        controller.quorum.voters=1@127.0.0.1:%2$d
        controller.listener.names=CONTROLLER
        log.dirs=kafka-data
        num.partitions=2
        offsets.topic.num.partitions=1
        offsets.topic.replication.factor=1
        group.initial.rebalance.delay.ms=0
        log.cleaner.dedupe.buffer.size=2097152
        broker.heartbeat.interval.ms=500
        broker.session.timeout.ms=3000
        """
            .formatted(port, controller));
    List<String> java =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx512m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"));
    Command.run(
            folder,
            Stream.concat(
                    java.stream(),
                    Stream.of(
                        "kafka.tools.StorageTool",
                        "format",
                        "-t",
                        "dW5kZXJzdHVkeS10ZXN0cw",
                        "-c",
                        "kafka.properties"))
                .toArray())
        .successfulOutput();
    return new Daemon(
        folder,
        port,
        Stream.concat(java.stream(), Stream.of("kafka.Kafka", "kafka.properties")).toList());
  }
}
