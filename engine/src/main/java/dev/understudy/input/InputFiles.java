package dev.understudy.input;

import dev.understudy.Internal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The one definition of which files a path holds, and what each is for. */
@Internal
public final class InputFiles {
  /** What a file is, judged by its extension in any letter case. */
  public enum Kind {
    /** {@code .proto}. */
    PROTO,
    /** {@code .binpb}, {@code .pb}, {@code .desc}, {@code .dsc} or {@code .protoset}. */
    DESCRIPTOR_SET,
    /** {@code .jar} or {@code .zip}. */
    ARCHIVE,
    /** {@code .yaml}, {@code .yml} or {@code .json}. */
    STUBS,
    /** {@code .js} or {@code .mjs}. */
    SCRIPT,
    /** Of another extension that was asked for. */
    OTHER;

    /** Whether a schema is read from it. */
    public boolean holdsSchema() {
      return this == PROTO || this == DESCRIPTOR_SET || this == ARCHIVE;
    }
  }

  /**
   * A file that a path holds.
   *
   * @param path starts with the path that was searched, so it reads as the user wrote it
   * @param named whether the user named this very file, rather than a folder around it
   */
  public record Entry(Path path, Kind kind, boolean named) {}

  private static final Set<String> OTHER_TOOLS =
      Set.of(
          "package.json",
          "package-lock.json",
          "pnpm-lock.yaml",
          "tsconfig.json",
          "jsconfig.json",
          "understudy.yaml",
          "understudy.yml");

  /** Code generated beside protos, and the settings and tests of a JavaScript project. */
  private static final Pattern OTHER_TOOLS_SCRIPTS =
      Pattern.compile(".*(_pb|\\.config|\\.test|\\.spec)\\.m?js");

  private final Problems problems;
  private final Collection<String> others;
  private final List<Entry> entries = new ArrayList<>();
  private final Set<Object> seen = new HashSet<>();
  private final Queue<Path> links = new ArrayDeque<>();

  private InputFiles(Collection<String> others, Problems problems) {
    this.others = others;
    this.problems = problems;
  }

  /**
   * The file itself, or the files of known kinds anywhere under the folder, sorted by path.
   *
   * <p>In a folder, hidden files and folders, {@code node_modules}, {@code understudy.yaml} and
   * other tools' files are passed over. Links are followed, and what several paths lead to is given
   * once. A path that is missing or unreadable, or names a file of no known kind, is a problem.
   */
  public static List<Entry> under(Path path, Problems problems) {
    return under(path, List.of(), problems);
  }

  /** The same, with the files of some {@linkplain #extensionOf extensions} more. */
  public static List<Entry> under(Path path, Collection<String> others, Problems problems) {
    if (Files.isDirectory(path)) {
      return new InputFiles(others, problems).search(path);
    }
    Kind kind = kindOf(path, others);
    if (!Files.exists(path)) {
      String name = path.toString();
      problems.add(
          Position.of(name),
          "there is no such file or folder; "
              + (name.matches("[\\w.-]+:\\d+")
                  ? "for a server's schema, write grpc://" + name
                  : "check the path"));
    } else if (kind == null) {
      problems.add(
          Position.of(path.toString()),
          "this kind of file is not known; give a .proto, a descriptor set (.binpb), a .jar or .zip,"
              + " stubs (.yaml, .json), a script (.js) or a folder");
    } else {
      return List.of(new Entry(path, kind, true));
    }
    return List.of();
  }

  /** The same files, each once however many paths lead to it. */
  public static List<Entry> distinct(List<Entry> files) {
    if (files.size() < 2) {
      return files;
    }
    Set<Path> seen = new HashSet<>();
    return files.stream().filter(entry -> seen.add(identity(entry.path()))).toList();
  }

  /** What all the paths to one file have in common. */
  public static Path identity(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException e) {
      return file.toAbsolutePath();
    }
  }

  /** The kind that a file's extension gives it, or null. */
  public static @Nullable Kind kindOf(Path file) {
    return switch (extensionOf(file)) {
      case ".proto" -> Kind.PROTO;
      case ".binpb", ".pb", ".desc", ".dsc", ".protoset" -> Kind.DESCRIPTOR_SET;
      case ".jar", ".zip" -> Kind.ARCHIVE;
      case ".yaml", ".yml", ".json" -> Kind.STUBS;
      case ".js", ".mjs" -> Kind.SCRIPT;
      default -> null;
    };
  }

  /** In lower case, with its dot. */
  public static String extensionOf(Path file) {
    String name = lowerName(file);
    return name.substring(Math.max(0, name.lastIndexOf('.')));
  }

  private static @Nullable Kind kindOf(Path file, Collection<String> others) {
    Kind kind = kindOf(file);
    return kind == null && others.contains(extensionOf(file)) ? Kind.OTHER : kind;
  }

  /** Whether the search of a folder skips a file or folder of this name. */
  public static boolean isPassedOver(Path path) {
    String name = lowerName(path);
    return name.startsWith(".")
        || name.equals("node_modules")
        || name.equals("__macosx")
        || OTHER_TOOLS.contains(name)
        || OTHER_TOOLS_SCRIPTS.matcher(name).matches()
        || (name.startsWith("buf.") && kindOf(path) == Kind.STUBS);
  }

  private static String lowerName(Path path) {
    Path name = path.getFileName();
    return name == null ? "" : name.toString().toLowerCase(Locale.ROOT);
  }

  /** Links come last, so that a file keeps its own path if the search reaches that too. */
  private List<Entry> search(Path folder) {
    links.add(folder);
    while (!links.isEmpty()) {
      visit(links.remove());
    }
    entries.sort(Comparator.comparing(Entry::path));
    return List.copyOf(entries);
  }

  private void visit(Path path, LinkOption... options) {
    Kind kind = kindOf(path, others);
    try {
      BasicFileAttributes attributes =
          Files.readAttributes(path, BasicFileAttributes.class, options);
      if (attributes.isSymbolicLink()) {
        links.add(path);
        return;
      }
      Object identity = attributes.fileKey() != null ? attributes.fileKey() : path.toRealPath();
      if (attributes.isDirectory() && seen.add(identity)) {
        visitChildren(path);
      } else if (attributes.isRegularFile() && kind != null && seen.add(identity)) {
        entries.add(new Entry(path, kind, false));
      }
    } catch (AccessDeniedException e) {
      problems.add(Position.of(path.toString()), "this cannot be read; check its permissions");
    } catch (IOException | DirectoryIteratorException e) {
      // What vanished during the search is not missed, but a broken link to an input is.
      if (kind != null && Files.isSymbolicLink(path)) {
        problems.add(Position.of(path.toString()), "this link leads to no file; mend or remove it");
      } else if (Files.exists(path)) {
        problems.add(Position.of(path.toString()), "this cannot be read: " + e.getMessage());
      }
    }
  }

  private void visitChildren(Path folder) throws IOException {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder)) {
      listing.forEach(children::add);
    }
    Collections.sort(children);
    for (Path child : children) {
      if (!isPassedOver(child)) {
        visit(child, LinkOption.NOFOLLOW_LINKS);
      }
    }
  }
}
