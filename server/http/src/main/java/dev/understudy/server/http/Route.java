package dev.understudy.server.http;

import dev.understudy.Lazy;
import java.util.function.Supplier;

/** Answers requests. It runs on a transport thread, so it must not block. */
@FunctionalInterface
public interface Route {
  /**
   * Takes a request, and answers now or later. A body that is not asked for before this returns is
   * discarded. An exception is logged, and answered with 500.
   */
  void handle(Request request, Response response);

  /** Hears of a request that the port itself has refused for the size of its headers. */
  default void tooLarge(Request request, String reason) {}

  /** A route that is built for its first request, which keeps its classes out of start-up. */
  static Route lazy(Supplier<Route> factory) {
    Supplier<Route> once = new Lazy<>(factory);
    return new Route() {
      @Override
      public void handle(Request request, Response response) {
        once.get().handle(request, response);
      }

      @Override
      public void tooLarge(Request request, String reason) {
        once.get().tooLarge(request, reason);
      }
    };
  }

  /** A route for {@code GET} and {@code HEAD}, which answers other methods with 405. */
  static Route readOnly(Route route) {
    return (request, response) -> {
      if (request.method().equals("GET") || request.method().equals("HEAD")) {
        route.handle(request, response);
      } else {
        response.header("allow", "GET, HEAD").sendText(405, "use GET");
      }
    };
  }
}
