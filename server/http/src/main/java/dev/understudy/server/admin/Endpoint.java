package dev.understudy.server.admin;

import dev.understudy.input.Urls;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One route. Of several that fit a request, the first listed takes it.
 *
 * @param path below the API's root. It may hold one {@code {name}} or two, of which the last takes
 *     slashes too, as keys and file names have them
 * @param parameters the query parameters that it takes
 * @param action runs on a worker
 */
record Endpoint(
    String method, String path, List<String> parameters, Function<Query, Reply> action) {
  static final String SCOPE = "scope";
  static final String ALL_SCOPES = "allScopes";

  /** From a line such as {@code GET /stubs/{id}}. */
  static Endpoint of(String route, Function<Query, Reply> action, String... parameters) {
    int space = route.indexOf(' ');
    return new Endpoint(
        route.substring(0, space), route.substring(space + 1), List.of(parameters), action);
  }

  /** The decoded values of the path's variables, or null if the path is another. */
  @Nullable List<String> match(String requested) {
    String[] wanted = path.split("/", -1);
    String[] given = requested.split("/", path.endsWith("}") ? wanted.length : -1);
    if (given.length != wanted.length) {
      return null;
    }
    List<String> values = new ArrayList<>();
    for (int i = 0; i < wanted.length; i++) {
      if (wanted[i].startsWith("{") && !given[i].isEmpty()) {
        values.add(Urls.decode(given[i]).toStringUtf8());
      } else if (!wanted[i].equals(given[i])) {
        return null;
      }
    }
    return values;
  }
}
