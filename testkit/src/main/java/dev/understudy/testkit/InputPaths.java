package dev.understudy.testkit;

import dev.understudy.input.Archives;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the stubs and scripts at paths and {@code classpath:} names, for one start of a server. */
final class InputPaths {
  static final String CLASSPATH = "classpath:";

  final Archives archives = new Archives(jar -> {});

  private final Problems problems;

  /** A file or folder, or several on the class path. */
  record Location(String name, @Nullable Path path, ClassLoader loader) {
    static Location of(String name) {
      return new Location(name, name.startsWith(CLASSPATH) ? null : Path.of(name), contextLoader());
    }

    static Location of(Path path) {
      return new Location(path.toString(), path, contextLoader());
    }

    String resource() {
      return name.substring(CLASSPATH.length()).replaceFirst("^/", "");
    }

    private static ClassLoader contextLoader() {
      return Objects.requireNonNullElse(
          Thread.currentThread().getContextClassLoader(), InputPaths.class.getClassLoader());
    }
  }

  InputPaths(Problems problems) {
    this.problems = problems;
  }

  /** The files and folders that a location stands for. */
  List<Path> roots(Location location) {
    Path path = location.path();
    return path != null
        ? List.of(path)
        : archives.resources(location.resource(), location.loader(), problems);
  }

  /** The files of one kind, each once. A location that holds none is a problem. */
  List<InputFiles.Entry> files(List<Location> locations, InputFiles.Kind kind, String noun) {
    List<InputFiles.Entry> files = new ArrayList<>();
    for (Location location : locations) {
      int errors = problems.errors().size();
      List<InputFiles.Entry> found =
          roots(location).stream()
              .flatMap(root -> InputFiles.under(root, problems).stream())
              .filter(entry -> entry.kind() == kind)
              .toList();
      if (found.isEmpty() && problems.errors().size() == errors) {
        problems.add(
            Position.of(location.name()), "there are no " + noun + " here; check the path");
      }
      files.addAll(found);
    }
    return InputFiles.distinct(files);
  }
}
