package dev.understudy.server.http;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Lets pages of chosen origins use a route from a browser, and refuses all other pages. */
public final class Cors implements Route {
  private static final Pattern LOCAL =
      Pattern.compile(
          "[a-z][a-z0-9+.-]*://(?:(?:[a-z0-9.-]+\\.)?localhost|127(?:\\.\\d{1,3}){3}|\\[::1])(?::\\d+)?");

  private final List<Pattern> allowed = new ArrayList<>(List.of(LOCAL));
  private final Predicate<Request> ownPage;
  private final Route next;

  /**
   * Guards a route.
   *
   * @param origins those allowed beside localhost, in lower case; {@code *} stands for any text
   * @param ownPage whether a request whose origin is its host comes from this server's own page
   */
  public Cors(List<String> origins, Predicate<Request> ownPage, Route next) {
    this.ownPage = ownPage;
    this.next = next;
    for (String origin : origins) {
      allowed.add(Pattern.compile(Pattern.quote(origin).replace("*", "\\E.*\\Q")));
    }
  }

  @Override
  public void handle(Request request, Response response) {
    String origin = request.header("origin");
    response.header("vary", "origin");
    // Any site can point its own name at this server, so a like host proves nothing by itself.
    boolean sameOrigin = origin == null || origin.endsWith("://" + request.header("host"));
    if (origin == null && String.valueOf(request.header("user-agent")).startsWith("Mozilla/")) {
      // A browser names no origin when a page reads from its own host.
      origin = (request.tlsSession() == null ? "http://" : "https://") + request.header("host");
    }
    if (origin == null || (sameOrigin && ownPage.test(request))) {
      next.handle(request, response);
    } else if (!allows(origin)) {
      // A browser sends some requests without asking first, so withholding headers is not enough.
      String refusal = "the origin " + origin + " may not call; allow it with --cors-origin";
      System.getLogger(Cors.class.getName()).log(System.Logger.Level.WARNING, refusal);
      response.sendText(403, refusal);
    } else {
      response.header("access-control-allow-origin", origin);
      response.header("access-control-allow-credentials", "true");
      if (request.method().equals("OPTIONS")
          && request.header("access-control-request-method") != null) {
        preflight(request, response);
      } else {
        response.exposeHeaders();
        next.handle(request, response);
      }
    }
  }

  @Override
  public void tooLarge(Request request, String reason) {
    next.tooLarge(request, reason);
  }

  private boolean allows(String origin) {
    // No host name is longer, and the patterns need not be tried on long text.
    return origin.length() < 300
        && Response.isHeaderValue(origin)
        && allowed.stream().anyMatch(pattern -> pattern.matcher(origin).matches());
  }

  private static void preflight(Request request, Response response) {
    grant(request, "method", response, "methods");
    grant(request, "headers", response, "headers");
    grant(request, "private-network", response, "private-network");
    response.header("access-control-max-age", "7200").send(204);
  }

  private static void grant(Request request, String asked, Response response, String granted) {
    String value = request.header("access-control-request-" + asked);
    if (value != null && Response.isHeaderValue(value)) {
      response.header("access-control-allow-" + granted, value);
    }
  }
}
