package dev.understudy.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** HTTP to a server's admin API, with refusals as exceptions. Safe from any thread. */
final class AdminClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** Depth is limited by the server, and a message may be one long string. */
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
              .build());

  final URI root;
  private final HttpClient http;
  private final @Nullable String token;

  AdminClient(String url, ConnectOptions options) {
    root = rootOf(url);
    token = options.token;
    http =
        options.httpClient != null
            ? options.httpClient
            : HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(Duration.ofSeconds(10))
                .build();
  }

  /** A path with a query, from names and values in turn. Null values are left out. */
  static String path(String path, @Nullable Object... namesAndValues) {
    StringJoiner query = new StringJoiner("&", path + "?", "").setEmptyValue(path);
    for (int i = 0; i < namesAndValues.length; i += 2) {
      Object value = namesAndValues[i + 1];
      if (value != null) {
        query.add(namesAndValues[i] + "=" + encode(value.toString()));
      }
    }
    return query.toString();
  }

  static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  JsonNode get(String path) {
    return send("GET", path, "");
  }

  JsonNode send(String method, String path, String body) {
    return parse(exchange(request(path).method(method, HttpRequest.BodyPublishers.ofString(body))));
  }

  /** False if the request is refused with a status that is tolerated. */
  boolean succeeds(String method, String path, String body, int... tolerated) {
    HttpRequest.Builder request =
        request(path).method(method, HttpRequest.BodyPublishers.ofString(body));
    return exchange(request, tolerated).statusCode() / 100 == 2;
  }

  HttpRequest.Builder request(String path) {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(root + path)).timeout(TIMEOUT);
    return token == null ? request : request.header("authorization", "Bearer " + token);
  }

  HttpResponse<byte[]> exchange(HttpRequest.Builder request, int... tolerated) {
    HttpResponse<byte[]> response;
    try {
      response = http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot reach " + root + " (" + e + "); is that the server's HTTP port?", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while waiting for " + root, e);
    }
    if (response.statusCode() / 100 == 2 || Ints.contains(tolerated, response.statusCode())) {
      return response;
    }
    String error = parse(response).path("error").asText();
    throw switch (response.statusCode()) {
      case 400, 413 -> new IllegalArgumentException(error);
      case 401 ->
          new IllegalStateException(
              root
                  + " needs its admin token; give it to connect(url, options -> options.token(...))");
      default ->
          new IllegalStateException(error + " (" + response.statusCode() + " from " + root + ")");
    };
  }

  private JsonNode parse(HttpResponse<byte[]> response) {
    try {
      return JSON.readTree(response.body());
    } catch (IOException e) {
      throw new IllegalStateException(
          root
              + " answered "
              + response.statusCode()
              + ", but not as Understudy does; check the URL",
          e);
    }
  }

  private static URI rootOf(String url) {
    String base = url.strip().replaceFirst("(/__admin(/api)?)?/?$", "");
    if (!base.matches("https?://[^/?#@\\s]+(/[^?#\\s]*)?") || URI.create(base).getHost() == null) {
      throw new IllegalArgumentException(
          "\""
              + url
              + "\" is not the URL of an HTTP port; write one such as http://localhost:50080");
    }
    return URI.create(base + "/__admin/api");
  }
}
