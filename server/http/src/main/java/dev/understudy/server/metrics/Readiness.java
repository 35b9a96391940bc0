package dev.understudy.server.metrics;

import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import java.util.List;
import java.util.function.Supplier;

/** Serves {@code /healthz}: 200 when ready, and otherwise 503 with each cause on a line. */
public record Readiness(Supplier<List<String>> troubles) implements Route {
  @Override
  public void handle(Request request, Response response) {
    List<String> causes = troubles.get();
    response.header("cache-control", "no-store");
    if (causes.isEmpty()) {
      response.sendText(200, "ok");
    } else {
      response.sendText(503, String.join("\n", causes));
    }
  }
}
