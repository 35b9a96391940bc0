package dev.understudy.schema.internal.source;

import dev.understudy.input.Archives;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.parse.Parser;
import dev.understudy.schema.internal.tree.FileDecl;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One load's access to folders and archives. It tells a listener each path that it depends on. */
final class Disk implements AutoCloseable {
  static final int MAX_PROTO_BYTES = 16 << 20;

  private final Consumer<Path> listener;
  private final Map<Path, Boolean> isFile = new HashMap<>();
  final Archives archives = new Archives(this::dependsOn);

  Disk(Consumer<Path> listener) {
    this.listener = listener;
  }

  static Path absolute(Path path) {
    Path absolute = path.toAbsolutePath();
    // Only the file system knows where ".." leads after a link.
    return absolute.toString().contains("..") ? real(absolute) : absolute.normalize();
  }

  /** What all the ways to one file have in common. */
  static Object identity(Path path) {
    try {
      Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
      return key != null ? key : real(path);
    } catch (IOException missing) {
      return path;
    }
  }

  /** The path without links. */
  static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException missing) {
      return path.toAbsolutePath().normalize();
    }
  }

  void dependsOn(Path path) {
    if (path.getFileSystem().equals(FileSystems.getDefault())) {
      listener.accept(path);
    }
  }

  /** Records a file that is known to exist, which spares {@link #find} a look at the disk. */
  void found(Path file) {
    dependsOn(file);
    isFile.put(file, true);
  }

  /** The file at a relative path under a folder, or null if there is none. */
  @Nullable Path find(Path folder, String relative) {
    Path path;
    try {
      path = folder.resolve(relative);
    } catch (InvalidPathException e) {
      return null;
    }
    Boolean exists = isFile.get(path);
    if (exists == null) {
      dependsOn(path);
      exists = Files.isRegularFile(path);
      isFile.put(path, exists);
    }
    return exists ? path : null;
  }

  /** What problems call a path that the user gave, or that lies under one. */
  String label(Path path) {
    return archives.label(path);
  }

  /** What problems call an absolute path that was worked out. */
  String shortLabel(Path path) {
    Path here = Path.of("").toAbsolutePath();
    if (!path.startsWith(here) || here.getParent() == null) {
      return label(path);
    }
    return path.equals(here) ? "." : here.relativize(path).toString();
  }

  /** Reads and parses a file. Safe from any thread. */
  static FileDecl parse(Path path, String label, Problems notes) {
    try {
      FileDecl file = Parser.parse(read(path, label, notes));
      file.forgetSource(() -> reread(path, label));
      return file;
    } catch (InvalidInputException e) {
      return unreadable(label, e.problems().get(0).message());
    }
  }

  private static SourceText read(Path path, String label, Problems notes) {
    try {
      long size = Files.size(path);
      if (size > 0 && size <= MAX_PROTO_BYTES) {
        return SourceText.decode(label, Files.readAllBytes(path), notes);
      }
    } catch (IOException e) {
      // The careful way, below, meets it again and words it.
    }
    return new SourceText(label, SourceText.read(path, MAX_PROTO_BYTES, notes).text());
  }

  private static SourceText reread(Path path, String label) {
    try {
      return read(path, label, new Problems());
    } catch (InvalidInputException gone) {
      return new SourceText(label, "");
    }
  }

  static FileDecl unreadable(String label, String why) {
    FileDecl file = new FileDecl(new SourceText(label, ""));
    file.incomplete = true;
    file.error(why);
    return file;
  }

  @Override
  public void close() {
    archives.close();
  }
}
