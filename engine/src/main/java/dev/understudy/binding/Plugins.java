package dev.understudy.binding;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.zip.ZipFile;

/**
 * Loads the jars given to {@code --plugin}. They share one class loader, for the process's life.
 */
final class Plugins {
  private static final String LISTING = "META-INF/services/" + Plugin.class.getName();

  private Plugins() {}

  /** Runs each plugin's registration, in the order of the jars. */
  static JavaHandlers load(List<Path> jars) {
    JavaHandlers handlers = new JavaHandlers();

    Problems problems = new Problems();
    List<URL> urls = new ArrayList<>();
    jars.forEach(jar -> problems.attempt(() -> urls.add(open(jar))));
    problems.throwIfAny();
    ClassLoader classes =
        new URLClassLoader("plugins", urls.toArray(URL[]::new), Plugin.class.getClassLoader());
    // The server's threads inherit it. Libraries such as JDBC drivers find their parts through it.
    Thread.currentThread().setContextClassLoader(classes);
    Position place = Position.of(String.join(", ", jars.stream().map(Path::toString).toList()));
    List<Plugin> plugins = find(classes, place);
    for (Plugin plugin : plugins) {
      try {
        plugin.register(handlers);
      } catch (Exception | LinkageError e) {
        problems.add(place, plugin.getClass().getName() + " failed to register: " + explain(e));
      }
    }
    problems.throwIfAny();
    return handlers;
  }

  private static List<Plugin> find(ClassLoader classes, Position place) {
    List<Plugin> plugins = new ArrayList<>();
    try {
      ServiceLoader.load(Plugin.class, classes).forEach(plugins::add);
    } catch (ServiceConfigurationError | LinkageError e) {
      String what = explain(e).replace(Plugin.class.getName() + ": ", "");
      throw new InvalidInputException(place, "a plugin cannot be loaded: " + what);
    }
    if (plugins.isEmpty()) {
      throw new InvalidInputException(
          place, "there is no plugin here; list its class in " + LISTING);
    }
    return plugins;
  }

  private static URL open(Path jar) {
    Position place = Position.of(jar.toString());
    if (!Files.exists(jar)) {
      throw new InvalidInputException(place, "there is no such file; check the path");
    }
    try {
      if (!Files.isDirectory(jar)) {
        // A class loader passes over a broken jar in silence.
        new ZipFile(jar.toFile()).close();
      }
      return jar.toUri().toURL();
    } catch (IOException e) {
      throw new InvalidInputException(place, "this cannot be read as a jar: " + e.getMessage());
    }
  }

  private static String explain(Throwable failure) {
    if (failure instanceof NoClassDefFoundError) {
      return failure + "; give its jar to --plugin too";
    }
    Throwable cause = failure.getCause();
    String own =
        failure instanceof ServiceConfigurationError
            ? String.valueOf(failure.getMessage())
            : failure.toString();
    return cause == null ? own : own + ": " + explain(cause);
  }
}
