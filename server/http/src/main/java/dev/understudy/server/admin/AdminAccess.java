package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.net.InetAddresses;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Route;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Who may use the admin API and the dashboard. */
public final class AdminAccess {
  private static final Pattern LOCAL_NAME =
      Pattern.compile("(?:[a-z0-9.-]+\\.)?localhost|127(?:\\.\\d{1,3}){3}|\\[::1]");
  private static final String BEARER = "Bearer ";

  private final boolean loopback;
  private final String ownName;
  private final List<String> names;
  private final @Nullable String token;

  /**
   * For a server that listens on an address.
   *
   * @param names the further host names by which it is reached, in lower case
   */
  public AdminAccess(InetSocketAddress listening, List<String> names, @Nullable String token) {
    this.loopback = !listening.isUnresolved() && listening.getAddress().isLoopbackAddress();
    this.ownName = listening.getHostString().toLowerCase(Locale.ROOT);
    this.names = names;
    this.token = token;
  }

  /** Why nobody may, or null. */
  public @Nullable String whyOff() {
    return loopback || token != null
        ? null
        : "the admin API is off, as the server listens beyond loopback; give it --admin-token";
  }

  /** Guards what holds no data, such as the page that asks for the token: all checks but that. */
  public Route withoutToken(Route next) {
    return (request, response) -> {
      String refusal = refusal(request);
      if (refusal == null) {
        next.handle(request, response);
      } else {
        Reply.error(403, refusal).sendTo(response);
      }
    };
  }

  /** Guards a route with every check. */
  public Route guard(Route next) {
    return withoutToken(
        (request, response) -> {
          if (hasToken(request)) {
            next.handle(request, response);
          } else {
            response.header("www-authenticate", "Bearer");
            Reply.error(401, "send the server's --admin-token, as \"Authorization: Bearer TOKEN\"")
                .sendTo(response);
          }
        });
  }

  /** Whether a page that has the request's host as its origin can only be one that we served. */
  public boolean isOwnPage(Request request) {
    String name = withoutPort(hostOf(request));
    // With no origin it may be an address typed in, under a name that the server cannot know.
    return (request.header("origin") == null ? isOwn(name) : isKnown(name))
        || InetAddresses.isUriInetAddress(name)
        || (token != null && (hasToken(request) || isToken(request.header(Request.ADMIN_TOKEN))));
  }

  private @Nullable String refusal(Request request) {
    String host = hostOf(request);
    if (whyOff() != null) {
      return whyOff();
    }
    if (!isOwn(withoutPort(host))) {
      return "the host \"" + host + "\" is not this server's; allow it with --admin-host";
    }
    String origin = request.header("origin");
    if (origin != null) {
      String authority = origin.toLowerCase(Locale.ROOT).replaceFirst("^https?://", "");
      if (!authority.equals(host) && !names.contains(withoutPort(authority))) {
        return "pages of " + origin + " may not use the admin API; only its own dashboard may";
      }
    }
    return null;
  }

  /**
   * A foreign name that leads here is how a web page gets around the same-origin rule. A server
   * beyond loopback cannot know its names unless it is told, and has its token to stop such a page.
   */
  private boolean isOwn(String name) {
    return isKnown(name) || (!loopback && names.isEmpty());
  }

  private boolean isKnown(String name) {
    return LOCAL_NAME.matcher(name).matches() || name.equals(ownName) || names.contains(name);
  }

  private boolean hasToken(Request request) {
    String given = requireNonNullElse(request.header("authorization"), "");
    return token == null
        || (given.regionMatches(true, 0, BEARER, 0, BEARER.length())
            && isToken(given.substring(BEARER.length())));
  }

  private boolean isToken(@Nullable String given) {
    return token != null
        && given != null
        && MessageDigest.isEqual(given.strip().getBytes(UTF_8), token.getBytes(UTF_8));
  }

  private static String hostOf(Request request) {
    return requireNonNullElse(request.header("host"), "").toLowerCase(Locale.ROOT);
  }

  private static String withoutPort(String authority) {
    return authority.replaceFirst(":\\d{1,5}$", "");
  }
}
