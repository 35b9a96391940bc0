package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A folder of what one release accepted, wrote and answered. The tests of this package hold the
 * present code to every such folder, from the outside only. A folder never changes once committed.
 *
 * <p>To pin a release, check it out, copy the newest folder under the name of its commit, add what
 * is new to the inputs, and have the release write the rest:
 *
 * <pre>
 * mvn -Dquick -pl server -am test -Dtest='Released*Test' \
 *   -Dsurefire.failIfNoSpecifiedTests=false -Drelease.pin=NAME
 * </pre>
 */
record Release(Path folder) {
  /** For {@code @MethodSource}. */
  static final String ALL = "dev.understudy.server.released.Release#all";

  static List<Release> all() throws IOException {
    Path root = Tools.projectRoot().resolve("server/src/test/resources/released");
    try (Stream<Path> folders = Files.list(root)) {
      return folders.filter(Files::isDirectory).sorted().map(Release::new).toList();
    }
  }

  /** Whether this run writes the folder's answers, rather than only checking them. */
  boolean isBeingPinned() {
    return toString().equals(System.getProperty("release.pin"));
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** A file's lines, without comments and blank ones. */
  List<String> lines(String name) throws IOException {
    List<String> lines =
        Files.readAllLines(file(name)).stream()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .toList();
    assertThat(lines).as(name).isNotEmpty();
    return lines;
  }

  Transcript transcript(String name) {
    return new Transcript(file(name), isBeingPinned());
  }

  /** The files at any depth of a folder, relative to it. */
  static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).map(folder::relativize).sorted().toList();
    }
  }

  static void copy(Path from, Path to) throws IOException {
    for (Path file : filesIn(from)) {
      Files.createDirectories(to.resolve(file).getParent());
      Files.copy(from.resolve(file), to.resolve(file));
    }
  }

  static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  /** Puts a value that is known only now, such as an address, in its place in a copied file. */
  static void fillIn(Path file, String placeholder, String value) throws IOException {
    Files.writeString(file, Files.readString(file).replace(placeholder, value));
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
