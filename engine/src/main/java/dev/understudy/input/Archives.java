package dev.understudy.input;

import dev.understudy.Internal;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Opens jars, zips and class path resources as paths, which can be read until this is closed. Not
 * safe for use from several threads.
 */
@Internal
public final class Archives implements AutoCloseable {
  private final Consumer<Path> listener;
  private final Map<Path, FileSystem> open = new HashMap<>();
  private final Map<FileSystem, String> labels = new HashMap<>();

  /** The listener hears of each jar that a resource turns out to be in. */
  public Archives(Consumer<Path> listener) {
    this.listener = listener;
  }

  /** The top folder of a jar or zip. */
  public Path open(Path archive) throws IOException {
    Path real = InputFiles.identity(archive);
    FileSystem files = open.get(real);
    if (files == null) {
      try {
        files = FileSystems.newFileSystem(archive);
      } catch (ProviderNotFoundException e) {
        throw new IOException("it is not in zip format", e);
      }
      open.put(real, files);
      labels.put(files, archive.toString());
    }
    return files.getPath("/");
  }

  /** The file or folder behind a class path resource. */
  public Path open(URL resource) throws IOException {
    try {
      if (resource.openConnection() instanceof JarURLConnection jar) {
        Path archive = Path.of(jar.getJarFileURL().toURI());
        listener.accept(archive);
        return open(archive).resolve(Objects.requireNonNullElse(jar.getEntryName(), ""));
      }
      return Path.of(resource.toURI());
    } catch (URISyntaxException | IllegalArgumentException | FileSystemNotFoundException e) {
      throw new IOException(resource + " is neither in a folder nor in a jar", e);
    }
  }

  /** A file or folder from each place on the class path that has it. None at all is a problem. */
  public List<Path> resources(String name, ClassLoader loader, Problems problems) {
    Position place = Position.of("classpath:" + name);
    List<Path> paths = new ArrayList<>();
    try {
      for (URL url : Collections.list(loader.getResources(name))) {
        paths.add(open(url));
      }
      if (paths.isEmpty()) {
        problems.add(place, "there is no such file or folder on the class path; check the name");
      }
    } catch (IOException e) {
      problems.add(place, "this cannot be read: " + e.getMessage());
    }
    return paths;
  }

  /** What problems call a path: as it is, or after the name of the archive that holds it. */
  public String label(Path path) {
    String archive = labels.get(path.getFileSystem());
    return archive == null ? path.toString() : archive + "!" + path;
  }

  @Override
  public void close() {
    for (FileSystem archive : open.values()) {
      try {
        archive.close();
      } catch (IOException e) {
        // It was only read, so nothing is lost.
      }
    }
  }
}
