package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.server.log.TerminalLog;
import dev.understudy.settings.Settings;
import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** The test schema and its stubs, served inside this JVM, and plain HTTP/1.1 requests to them. */
final class Web {
  static final Path FILES = Tools.projectRoot().resolve("server/src/test/resources/web");
  static final int MAX_MESSAGE_SIZE = 1 << 20;

  /** Shared by the tests, and left to end with the JVM. */
  static final RunningServer SERVER = start();

  static final String URL = "http://" + SERVER.addresses().get("http");
  static final int PORT = URI.create(URL).getPort();
  static final HttpClient CLIENT = HttpClient.newHttpClient();

  private Web() {}

  private static RunningServer start() {
    Map<String, String> variables =
        Map.of(
            "UNDERSTUDY_PATHS", FILES.toString(),
            "UNDERSTUDY_PORT", "0",
            "UNDERSTUDY_QUIET", "1",
            "UNDERSTUDY_MAX_MESSAGE_SIZE", "" + MAX_MESSAGE_SIZE,
            "UNDERSTUDY_CORS_ORIGIN", "http://*.allowed.test:*,HTTPS://App.Example.com:443/");
    try {
      return RunningServer.start(
          Settings.gather(Features.settings(), Map.of(), null, variables),
          new TerminalLog(System.err));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Answers are never compared.
  record Answer(int status, HttpHeaders headers, byte[] body) {
    String header(String name) {
      return headers.firstValue(name).orElse(null);
    }

    String text() {
      return new String(body, UTF_8);
    }

    /** The status and the body, with single quotes for double ones. */
    String summary() {
      return status + " " + text().replace("\\\"", "`").replace('"', '\'').strip();
    }
  }

  static Answer send(String method, String target, String body, String... headers) {
    return send(method, target, body.replace('\'', '"').getBytes(UTF_8), headers);
  }

  /** The target is a path of the shared server, or a whole URL. */
  static Answer send(String method, String target, byte[] body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(target.startsWith("/") ? URL + target : target))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    HttpResponse<byte[]> response =
        CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray()).join();
    return new Answer(response.statusCode(), response.headers(), response.body());
  }

  /** Sends text as it is, and reads until the server closes the connection. */
  static String raw(String requests) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), PORT)) {
      socket.getOutputStream().write(requests.getBytes(ISO_8859_1));
      socket.setSoTimeout(60_000);
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  static Command curl(Object... words) {
    return Command.run(
        FILES,
        Stream.concat(Stream.of(Tools.program("curl"), "-sS"), Arrays.stream(words)).toArray());
  }

  static byte[] envelope(int flags, byte[] message) {
    return ByteBuffer.allocate(5 + message.length)
        .put((byte) flags)
        .putInt(message.length)
        .put(message)
        .array();
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
