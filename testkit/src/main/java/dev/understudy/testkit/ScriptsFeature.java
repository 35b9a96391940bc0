package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import dev.understudy.input.InputFiles;
import dev.understudy.scripts.Scripts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** JavaScript handlers. Each server runs its own copy of them. */
final class ScriptsFeature implements Feature {
  private final List<InputPaths.Location> locations;

  ScriptsFeature(List<InputPaths.Location> locations) {
    this.locations = locations;
  }

  @Override
  public void addTo(Setup setup) {
    List<InputPaths.Location> onDisk = new ArrayList<>();
    Scripts.Loader loader = Scripts.loader().channel(setup.self());
    for (InputPaths.Location location : locations) {
      for (Path root : setup.inputs().roots(location)) {
        Path path =
            root.getFileSystem().equals(FileSystems.getDefault()) ? root : unpack(root, setup);
        onDisk.add(new InputPaths.Location(location.name(), path, location.loader()));
        if (Files.isDirectory(path)) {
          loader.allow(path);
        }
      }
    }
    setup
        .inputs()
        .files(onDisk, InputFiles.Kind.SCRIPT, "scripts")
        .forEach(file -> loader.file(file.path()));
    Scripts scripts = loader.load(setup.routes().schema(), setup.problems());
    setup.resources().add(scripts::close);
    scripts.addTo(setup.routes(), setup.problems());
  }

  /** The JavaScript engine imports only from disk, so what a jar holds is copied out. */
  private static Path unpack(Path inJar, Setup setup) {
    Path folder = Files.isDirectory(inJar) ? inJar : requireNonNull(inJar.getParent());
    try {
      Path copy = Files.createTempDirectory("understudy-scripts");
      setup.resources().add(() -> delete(copy));
      for (InputFiles.Entry file : InputFiles.under(folder, setup.problems())) {
        if (file.kind() == InputFiles.Kind.SCRIPT || file.kind() == InputFiles.Kind.STUBS) {
          Path target = copy.resolve(folder.relativize(file.path()).toString());
          Files.createDirectories(requireNonNull(target.getParent()));
          Files.copy(file.path(), target);
        }
      }
      return copy.resolve(folder.relativize(inJar).toString());
    } catch (IOException e) {
      throw new UncheckedIOException("cannot copy " + inJar + " out of its jar", e);
    }
  }

  private static void delete(Path folder) {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      // A leftover in the temporary folder is no reason to fail a test.
    }
  }
}
