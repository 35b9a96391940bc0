package dev.understudy.server.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.google.common.net.HostAndPort;
import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.server.admin.Admin;
import dev.understudy.server.log.TerminalLog;
import dev.understudy.settings.Settings;
import dev.understudy.testing.TestClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ThrowingRunnable;

/** A server inside this JVM, which starts far sooner than a process. */
final class Replica implements AutoCloseable {
  final TestClient client;
  final Admin admin;
  final int port;
  private final RunningServer server;
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final TerminalLog log = new TerminalLog(new PrintStream(output, true, UTF_8));

  Replica(Path files, String state) throws IOException {
    this(files, state, Map.of());
  }

  Replica(Path files, String state, Map<String, String> more) throws IOException {
    Map<String, List<String>> flags = new HashMap<>();
    flags.put("paths", List.of(files.toString()));
    flags.put("port", List.of("0"));
    flags.put("quiet", List.of("true"));
    flags.put("state", List.of(state));
    more.forEach((setting, value) -> flags.put(setting, List.of(value)));
    server = RunningServer.start(Settings.gather(Features.settings(), flags, null, Map.of()), log);
    port = HostAndPort.fromString(server.addresses().get("grpc")).getPort();
    admin = new Admin(HostAndPort.fromString(server.addresses().get("http")).getPort(), "");
    client = TestClient.connect(port, server.engine().routes().schema().files());
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(assertion);
  }

  /** The status and text of {@code /healthz}. */
  String healthz() throws IOException {
    HttpURLConnection http =
        (HttpURLConnection)
            URI.create("http://" + server.addresses().get("http") + "/healthz")
                .toURL()
                .openConnection();
    try (InputStream in =
        http.getResponseCode() == 200 ? http.getInputStream() : http.getErrorStream()) {
      return http.getResponseCode() + " " + new String(in.readAllBytes(), UTF_8).strip();
    }
  }

  String log() {
    log.flush();
    return output.toString(UTF_8);
  }

  @Override
  public void close() {
    client.close();
    assertThatCode(server::shutDown).doesNotThrowAnyException();
    log.close();
  }
}
