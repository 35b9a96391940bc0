package dev.understudy.settings;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.input.Archives;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder, or for a name such as {@code classpath:stubs} each of those on the class path.
 *
 * @param path null for one on the class path
 */
public record Location(String name, @Nullable Path path, ClassLoader loader) {
  private static final String CLASSPATH = "classpath:";

  public static Location of(String name) {
    return new Location(name, name.startsWith(CLASSPATH) ? null : Path.of(name), contextLoader());
  }

  public static Location of(Path path) {
    return new Location(path.toString(), path, contextLoader());
  }

  /** Its name on the class path. */
  public String resource() {
    return name.substring(CLASSPATH.length()).replaceFirst("^/", "");
  }

  /** The files and folders that it stands for. */
  public List<Path> roots(Archives archives, Problems problems) {
    return path != null ? List.of(path) : archives.resources(resource(), loader, problems);
  }

  /** The first file that it stands for, which stays readable and so cannot be in a jar. */
  public Path onDisk() {
    try (Archives archives = new Archives(jar -> {})) {
      Problems problems = new Problems();
      List<Path> roots = roots(archives, problems);
      problems.throwIfAny();
      if (path == null && !roots.get(0).getFileSystem().equals(FileSystems.getDefault())) {
        throw new InvalidInputException(
            Position.of(name),
            "this is inside a jar; keep it in a folder, such as src/test/resources");
      }
      return roots.get(0);
    }
  }

  private static ClassLoader contextLoader() {
    return requireNonNullElse(
        Thread.currentThread().getContextClassLoader(), Location.class.getClassLoader());
  }
}
