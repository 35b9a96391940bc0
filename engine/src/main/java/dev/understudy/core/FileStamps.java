package dev.understudy.core;

import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * How some files and folders stood when they were read. Comparing stamps sees what the file
 * system's own events miss: swapped symlinks, and changes in mounted and network folders.
 */
public final class FileStamps {
  /** The identity tells a file from another that was renamed or linked into its place. */
  private record Stamp(@Nullable Object identity, FileTime modified, long size, boolean readable) {}

  private final Predicate<InputFiles.Kind> inFolders;

  // A feature may add to this from a thread of its own, long after the load.
  private final Map<Path, Map<Path, Stamp>> stamps = new ConcurrentHashMap<>();

  private FileStamps(Predicate<InputFiles.Kind> inFolders) {
    this.inFolders = inFolders;
  }

  /** Stamps in which a folder stands for its protos, descriptor sets and archives. */
  static FileStamps ofSchema() {
    return new FileStamps(InputFiles.Kind::holdsSchema);
  }

  /** Stamps in which a folder stands for the files that features claim. */
  public static FileStamps ofFeatures() {
    return new FileStamps(kind -> !kind.holdsSchema());
  }

  /** False for a file of a feature, whose changes leave the schema as it was. */
  static boolean mayHoldSchema(Path path) {
    return Files.isDirectory(path) || !Features.extensions().contains(InputFiles.extensionOf(path));
  }

  /** Notes how a path stands, which may be that it is absent. Do this before reading it. */
  public void add(Path path) {
    stamps.computeIfAbsent(path.toAbsolutePath(), this::stamp);
  }

  /** The absolute paths that were added. */
  public Set<Path> paths() {
    return stamps.keySet();
  }

  public boolean changed() {
    return stamps.entrySet().stream()
        .anyMatch(entry -> !stamp(entry.getKey()).equals(entry.getValue()));
  }

  /** A value that equals another only if nothing changed in between. */
  Object now() {
    return stamps.keySet().stream().map(this::stamp).toList();
  }

  private Map<Path, Stamp> stamp(Path path) {
    List<Path> files = List.of(path);
    if (Files.isDirectory(path)) {
      files =
          InputFiles.under(path, Features.extensions(), new Problems()).stream()
              .filter(entry -> inFolders.test(entry.kind()))
              .map(InputFiles.Entry::path)
              .toList();
    }
    Map<Path, Stamp> found = new HashMap<>();
    for (Path file : files) {
      try {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        found.put(
            file,
            new Stamp(
                attributes.fileKey(),
                attributes.lastModifiedTime(),
                attributes.size(),
                Files.isReadable(file)));
      } catch (IOException absent) {
        // Left out, which is how absence is stamped.
      }
    }
    return found;
  }
}
