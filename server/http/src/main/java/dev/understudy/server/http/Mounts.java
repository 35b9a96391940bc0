package dev.understudy.server.http;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Chooses a route by path. Mount everything before the port opens. */
public final class Mounts implements Route {
  private final Map<String, Route> exact = new HashMap<>();
  private final Map<String, Route> folders = new TreeMap<>(Comparator.reverseOrder());
  private final Map<Predicate<String>, Route> tested = new LinkedHashMap<>();
  private final Route otherwise;

  /** Starts with the route for every path that nothing is mounted on. */
  public Mounts(Route otherwise) {
    this.otherwise = otherwise;
  }

  /** Serves exactly this path. */
  public Mounts at(String path, Route route) {
    exact.put(path, route);
    return this;
  }

  /** Serves a path, such as {@code /__admin}, and all below it. The longest that fits wins. */
  public Mounts under(String path, Route route) {
    folders.put(path + "/", route);
    return at(path, route);
  }

  /** Serves the paths that pass a test, if nothing else is mounted on them. */
  public Mounts where(Predicate<String> test, Route route) {
    tested.put(test, route);
    return this;
  }

  @Override
  public void handle(Request request, Response response) {
    find(request.path()).handle(request, response);
  }

  @Override
  public void tooLarge(Request request, String reason) {
    find(request.path()).tooLarge(request, reason);
  }

  private Route find(String path) {
    Route route = exact.get(path);
    if (route != null) {
      return route;
    }
    for (Map.Entry<String, Route> folder : folders.entrySet()) {
      if (path.startsWith(folder.getKey())) {
        return folder.getValue();
      }
    }
    for (Map.Entry<Predicate<String>, Route> mount : tested.entrySet()) {
      if (mount.getKey().test(path)) {
        return mount.getValue();
      }
    }
    return otherwise;
  }
}
