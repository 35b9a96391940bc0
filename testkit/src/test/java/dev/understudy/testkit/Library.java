package dev.understudy.testkit;

import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A published module. It is known by its listing, {@code api.txt}. */
record Library(Path folder) {
  static List<Library> all() {
    try (Stream<Path> listings =
        Files.find(Tools.projectRoot(), 3, (path, attributes) -> path.endsWith("api.txt"))) {
      return listings
          .map(Path::getParent)
          .filter(folder -> Files.exists(folder.resolve("pom.xml")))
          .sorted()
          .map(Library::new)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String artifact() {
    return "understudy-" + folder.getFileName();
  }

  @Override
  public String toString() {
    return artifact();
  }
}
