package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.http.HttpPort;
import dev.understudy.server.http.Route;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The guard on a real port, told of one address or another while it listens on loopback. */
class AdminAccessTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          127.0.0.1 |          |   | localhost:1       |                        |          | 204
          127.0.0.1 |          |   | [::1]:1           |                        |          | 204
          127.0.0.1 |          |   | 127.0.0.1:1       | http://127.0.0.1:1     |          | 204
          127.0.0.1 |          |   | other.test:1      |                        |          | 403
          127.0.0.1 |          |   | other.test:1      | http://other.test:1    |          | 403
          127.0.0.1 |          |   | localhost.test    |                        |          | 403
          127.0.0.1 |          |   | 127.0.0.1.test    |                        |          | 403
          127.0.0.1 |          |   | localhost:1       | http://other.test      |          | 403
          127.0.0.1 |          |   | localhost:1       | http://localhost:2     |          | 403
          127.0.0.1 |          |   | localhost:1       | null                   |          | 403
          127.0.0.1 | own.test |   | Own.test          | https://own.test       |          | 204
          127.0.0.1 | own.test |   | localhost:1       | https://own.test       |          | 204
          127.0.0.1 |          | t | localhost:1       |                        |          | 401
          127.0.0.1 |          | t | other.test        |                        | Bearer t | 403
          0.0.0.0   |          |   | localhost:1       |                        |          | 403
          0.0.0.0   |          | t | any.test          |                        |          | 401
          0.0.0.0   |          | t | any.test          |                        | Bearer u | 401
          0.0.0.0   |          | t | any.test          |                        | t        | 401
          0.0.0.0   |          | t | any.test          |                        | bearer t | 204
          0.0.0.0   |          | t | any.test          | http://other.test      | Bearer t | 403
          0.0.0.0   | own.test | t | any.test          |                        | Bearer t | 403
          """)
  void letsInOnlyItsOwn(
      String listening,
      String name,
      String token,
      String host,
      String origin,
      String authorization,
      int status)
      throws IOException {
    Route route =
        new AdminAccess(
                new InetSocketAddress(listening, 0),
                name == null ? List.of() : List.of(name),
                token)
            .guard((request, response) -> response.send(204));
    try (HttpPort port =
            HttpPort.open(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), null, route, Set::of);
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port.port())) {
      String request =
          "POST / HTTP/1.1\r\nhost: "
              + host
              + (origin == null ? "" : "\r\norigin: " + origin)
              + (authorization == null ? "" : "\r\nauthorization: " + authorization)
              + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));

      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
          .isEqualTo("HTTP/1.1 " + status);
    }
  }
}
