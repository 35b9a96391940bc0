package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** Speaks to a server's admin API, in one scope. */
public record Admin(int port, String scope) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public record Answer(int status, String body) {
    public JsonNode json() {
      assertThat(status).as(body).isEqualTo(200);
      return parse(body);
    }

    public void assertDone() {
      assertThat(status).as(body).isEqualTo(204);
    }

    /** The status and the sentence. */
    public String error() {
      return status + " " + parse(body).path("error").asText();
    }
  }

  public static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (JsonProcessingException e) {
      throw new AssertionError(json, e);
    }
  }

  public JsonNode get(String path) {
    return send("GET " + path, "").json();
  }

  /** Adds stubs, and gives the first id. */
  public String stub(String document) {
    return send("POST /stubs", document).json().at("/ids/0").asText();
  }

  public Answer send(String route) {
    return send(route, "");
  }

  /** The route is such as {@code GET /stubs}. */
  public Answer send(String route, String body) {
    HttpResponse<String> response =
        exchange(
            route, HttpRequest.BodyPublishers.ofString(body), HttpResponse.BodyHandlers.ofString());
    return new Answer(response.statusCode(), response.body());
  }

  /** The lines of an event stream, which is open on return. */
  public BufferedReader events(String query) {
    HttpResponse<InputStream> response =
        exchange(
            "GET /calls/events" + query,
            HttpRequest.BodyPublishers.noBody(),
            HttpResponse.BodyHandlers.ofInputStream());
    assertThat(response.statusCode()).isEqualTo(200);
    return new BufferedReader(new InputStreamReader(response.body(), UTF_8));
  }

  /** The data of the next event of a name. */
  public static JsonNode next(BufferedReader events, String name) throws IOException {
    for (String line = events.readLine(); line != null; line = events.readLine()) {
      if (line.equals("event: " + name)) {
        return parse(events.readLine().substring("data: ".length()));
      }
    }
    throw new AssertionError("the stream ended");
  }

  <T> HttpResponse<T> exchange(
      String route, HttpRequest.BodyPublisher body, HttpResponse.BodyHandler<T> handler) {
    String[] words = route.split(" ", 2);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + AdminApi.ROOT + words[1]))
            .timeout(Duration.ofSeconds(60))
            .method(words[0], body);
    if (!scope.isEmpty()) {
      request.header("x-understudy-scope", scope);
    }
    try {
      return HTTP.send(request.build(), handler);
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(route, e);
    }
  }
}
