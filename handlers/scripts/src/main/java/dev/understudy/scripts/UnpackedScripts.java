package dev.understudy.scripts;

import static java.util.Objects.requireNonNull;

import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The JavaScript engine imports only from disk, so what a jar holds is copied out, once. */
final class UnpackedScripts {
  /** The copy of each folder, by the folder's URI. */
  private final Map<URI, Path> copies = new HashMap<>();

  /** Copies out the folder of a root that is in a jar, with the data that scripts may import. */
  void add(Path root, Problems problems) {
    if (isOnDisk(root)) {
      return;
    }
    Path folder = Files.isDirectory(root) ? root : requireNonNull(root.getParent());
    if (copies.containsKey(folder.toUri())) {
      return;
    }
    try {
      Path copy = Files.createTempDirectory("understudy-scripts");
      copies.put(folder.toUri(), copy);
      for (InputFiles.Entry file : InputFiles.under(folder, problems)) {
        if (!file.kind().holdsSchema()) {
          Path target = copy.resolve(folder.relativize(file.path()).toString());
          Files.createDirectories(requireNonNull(target.getParent()));
          Files.copy(file.path(), target);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot copy " + root + " out of its jar", e);
    }
  }

  /** The path itself, or its copy in the outermost folder that was copied. */
  Path onDisk(Path path) {
    Path found = path;
    for (Path folder = path; folder != null && !isOnDisk(path); folder = folder.getParent()) {
      Path copy = copies.get(folder.toUri());
      found = copy == null ? found : copy.resolve(folder.relativize(path).toString());
    }
    return found;
  }

  void delete() {
    for (Path copy : copies.values()) {
      try (Stream<Path> paths = Files.walk(copy)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      } catch (IOException e) {
        // A leftover in the temporary folder is no reason to fail.
      }
    }
  }

  private static boolean isOnDisk(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }
}
