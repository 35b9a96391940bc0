package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.stubs.internal.template.FileValues;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files that the stubs of one load name with {@code $file}. For one thread. */
public final class DataFiles {
  private static final int MAX_BYTES = 16 << 20;

  private final List<Path> folders = new ArrayList<>();
  private final Consumer<Path> watch;
  private long room = Runtime.getRuntime().maxMemory() / 8;

  /**
   * Files that must lie inside some folders.
   *
   * @param roots what the user gave. A stub file stands for the folder that it is in
   * @param watch hears of each file before it is read, even one that is missing
   */
  public DataFiles(List<Path> roots, Consumer<Path> watch) {
    this.watch = watch;
    for (Path root : roots) {
      folders.add(
          InputFiles.identity(
              Files.isDirectory(root) ? root : requireNonNull(root.toAbsolutePath().getParent())));
    }
  }

  /**
   * The stub files that are not named as another's data. In a folder, a reply's JSON looks like
   * one.
   */
  public static List<StubFile> withoutData(List<StubFile> files) {
    Set<Path> data = new HashSet<>();
    for (StubFile file : files) {
      Path path = file.path();
      if (path != null && file.source().text().contains(FileValues.KEY) && !file.isRecording()) {
        Set<Path> named = new HashSet<>();
        requireNonNullElse(
                new Problems().attempt(() -> Documents.parse(file.source())), List.<Node>of())
            .forEach(document -> collect(document, path, named));
        named.remove(InputFiles.identity(path));
        data.addAll(named);
      }
    }
    // One that names files itself stays, or two that name each other would both vanish.
    return data.isEmpty()
        ? files
        : files.stream()
            .filter(
                file ->
                    file.path() == null
                        || file.source().text().contains(FileValues.KEY)
                        || !data.contains(InputFiles.identity(file.path())))
            .toList();
  }

  public Origin originOf(StubFile file) {
    Path path = file.path();
    boolean recorded = file.isRecording();
    return new Origin(
        path == null
            ? FileValues.refused(!recorded)
            : new FileValues() {
              @Override
              public ByteString read(Node name) {
                return DataFiles.this.read(resolve(path, name), name);
              }

              @Override
              public String name(Node name) {
                return resolve(path, name).normalize().toString();
              }

              @Override
              public boolean inFreeForm() {
                return !recorded;
              }
            },
        recorded);
  }

  private static void collect(Node node, Path from, Set<Path> named) {
    Node name = FileValues.pathIn(node);
    if (name != null) {
      new Problems().attempt(() -> named.add(InputFiles.identity(resolve(from, name))));
    } else if (node instanceof Node.Mapping mapping) {
      mapping.entries().forEach(entry -> collect(entry.value(), from, named));
    }
    Nodes.items(node).forEach(item -> collect(item, from, named));
  }

  private static Path resolve(Path from, Node name) {
    return Nodes.at(name, () -> from.resolveSibling(Nodes.asText(name, FileValues.KEY)));
  }

  private ByteString read(Path file, Node name) {
    Function<String, InvalidInputException> problem =
        cause ->
            new InvalidInputException(
                name.position(), "$file " + Nodes.describe(name) + " " + cause);
    if (file.getFileSystem().equals(FileSystems.getDefault()) && !Files.isDirectory(file)) {
      watch.accept(file);
    }
    try {
      Path real = file.toRealPath();
      if (folders.stream()
          .noneMatch(
              folder ->
                  folder.getFileSystem().equals(real.getFileSystem()) && real.startsWith(folder))) {
        throw problem.apply(
            "leads outside the folders that were given; move it into one, or give its folder too");
      }
      if (!Files.isRegularFile(real)) {
        throw problem.apply("is not a file");
      }
      try (InputStream in = Files.newInputStream(real)) {
        byte[] bytes = Files.size(real) > MAX_BYTES ? null : in.readNBytes(MAX_BYTES + 1);
        if (bytes == null || bytes.length > MAX_BYTES) {
          throw problem.apply("is over the limit of " + (MAX_BYTES >> 20) + " MiB");
        }
        room -= bytes.length;
        if (room < 0) {
          throw problem.apply("takes the files in stubs over an eighth of the heap; raise -Xmx");
        }
        return UnsafeByteOperations.unsafeWrap(bytes);
      }
    } catch (NoSuchFileException e) {
      throw problem.apply("does not exist; a path starts from the stub file's folder");
    } catch (IOException e) {
      throw problem.apply(
          "cannot be read"
              + (e instanceof AccessDeniedException
                  ? "; check its permissions"
                  : ": " + e.getMessage()));
    }
  }
}
