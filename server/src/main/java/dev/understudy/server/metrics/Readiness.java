package dev.understudy.server.metrics;

import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import dev.understudy.server.http.Route;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves {@code /healthz}: 200 when ready, and otherwise 503 with each cause on a line. */
public final class Readiness implements Route {
  private final List<Supplier<@Nullable String>> checks = new CopyOnWriteArrayList<>();

  /**
   * Adds a condition of being ready.
   *
   * @param check gives the cause of unreadiness, or null. It must not block, so it should report
   *     what is already known rather than ask another server.
   */
  public void add(Supplier<@Nullable String> check) {
    checks.add(check);
  }

  /** Why the server is not ready; empty if it is. */
  public List<String> causes() {
    return checks.stream().map(Supplier::get).filter(Objects::nonNull).toList();
  }

  @Override
  public void handle(Request request, Response response) {
    List<String> causes = causes();
    response.header("cache-control", "no-store");
    if (causes.isEmpty()) {
      response.sendText(200, "ok");
    } else {
      response.sendText(503, String.join("\n", causes));
    }
  }
}
