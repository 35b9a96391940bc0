package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

class EmbeddedHttpTest {
  @Test
  void servesHttpWhenAskedAndKeepsItsAdminApiThroughAnOutage() throws Exception {
    try (Understudy server = Shop.builder().http().start();
        Understudy remote = Understudy.connect(server.httpUrl())) {
      remote.stub("Get").reply("{note: web}");
      assertThat(post(server)).isEqualTo("200 {\"note\":\"web\"}");
      server.verify("Get").once();

      Outage outage = remote.outage();
      assertThat(post(server)).startsWith("503 ").contains("unavailable");
      assertThat(
              new AdminClient(server.httpUrl(), new ConnectOptions())
                  .get("/health")
                  .path("outage")
                  .asBoolean())
          .isTrue();
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
        assertThat(socket.getInputStream().read()).as("no HTTP/2 settings come").isEqualTo(-1);
      }
      outage.close();
      assertThat(post(server)).startsWith("200 ");
      server.verify("Get").times(2);
    }
  }

  private static String post(Understudy server) throws Exception {
    HttpResponse<String> response =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create(server.httpUrl() + "/shop.Orders/Get"))
                    .header("content-type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString("{}"))
                    .build(),
                HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body().strip();
  }
}
