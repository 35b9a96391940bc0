package dev.understudy.server.admin;

import com.google.common.hash.Hashing;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves the dashboard's files from the jar. They hold no data, so they need no token. */
public final class Dashboard implements Route {
  /** Where it is to be mounted. */
  public static final String ROOT = "/__admin";

  private static final int MAX_OPEN_REQUESTS = 1000;
  private static final Pattern FILE = Pattern.compile("(?:/[a-z-]+){1,2}\\.(html|js|css|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml");

  /** With no trusted types allowed, the browser itself refuses to turn any text into markup. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'; trusted-types 'none'";

  private final Workers workers = new Workers();
  private final Semaphore requests = new Semaphore(MAX_OPEN_REQUESTS);

  @Override
  public void handle(Request request, Response response) {
    String path = request.path().substring(ROOT.length());
    if (path.isEmpty()) {
      // Relative, like the page's own links, so that a proxy may put it under a prefix.
      response.header("location", ROOT.substring(1) + "/").send(308);
    } else if (requests.tryAcquire()) {
      workers.resume(
          response,
          () -> {
            requests.release();
            send(path.equals("/") ? "/index.html" : path, request, response);
          });
    } else {
      response.sendText(503, MAX_OPEN_REQUESTS + " requests are under way; try again");
    }
  }

  private static void send(String path, Request request, Response response) {
    Matcher file = FILE.matcher(path);
    String type = file.matches() ? TYPES.get(file.group(1)) : null;
    byte[] body = type == null ? null : read(path);
    if (type == null || body == null) {
      response.sendText(404, "there is no such page; the dashboard is at " + ROOT + "/");
      return;
    }
    String tag = "\"" + Hashing.murmur3_128().hashBytes(body) + "\"";
    response
        .header("content-security-policy", POLICY)
        .header("x-content-type-options", "nosniff")
        .header("referrer-policy", "same-origin")
        .header("cache-control", "no-cache")
        .header("etag", tag);
    if (tag.equals(request.header("if-none-match"))) {
      response.send(304);
    } else {
      response.send(200, type, body);
    }
  }

  private static byte @Nullable [] read(String path) {
    try (InputStream in = Dashboard.class.getResourceAsStream("dashboard" + path)) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
