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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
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
   * @param built whether it lies in a project's build output, and so may be a stale copy
   */
  public record Entry(Path path, Kind kind, boolean named, boolean built) {}

  private static final Set<String> OUTPUT_FOLDERS = Set.of("target", "build", "dist");
  private static final List<String> BUILD_FILES =
      List.of(
          "pom.xml",
          "build.gradle",
          "build.gradle.kts",
          "settings.gradle",
          "settings.gradle.kts",
          "build.sbt",
          "package.json",
          "Cargo.toml",
          "CMakeLists.txt",
          "Makefile",
          "pyproject.toml",
          "setup.py");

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
  private final Predicate<Path> excluded;
  private final List<Path> output = new ArrayList<>();
  private final List<Entry> entries = new ArrayList<>();
  private final Set<Object> seen = new HashSet<>();
  private final Queue<Path> links = new ArrayDeque<>();

  private InputFiles(Collection<String> others, Predicate<Path> excluded, Problems problems) {
    this.others = others;
    this.excluded = excluded;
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
    return under(path, others, List.of(), exclusion -> {}, problems);
  }

  /** The same, less what some exclusions cover. {@code used} hears of each that does. */
  public static List<Entry> under(
      Path path,
      Collection<String> others,
      List<Exclusion> exclusions,
      Consumer<Exclusion> used,
      Problems problems) {
    if (Files.isDirectory(path)) {
      Predicate<Path> excluded =
          child -> {
            List<Exclusion> covering =
                exclusions.stream().filter(exclusion -> exclusion.covers(child, path)).toList();
            covering.forEach(used);
            return !covering.isEmpty();
          };
      return new InputFiles(others, excluded, problems).search(path);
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
      return List.of(new Entry(path, kind, true, false));
    }
    return List.of();
  }

  /** The same files, each once however many paths lead to it. */
  public static List<Entry> distinct(List<Entry> files) {
    if (files.size() < 2) {
      return files;
    }
    Map<Path, Entry> first = new LinkedHashMap<>();
    for (Entry file : files) {
      // A file that the user named is that, though a folder led to it before.
      first.merge(
          identity(file.path()),
          file,
          (earlier, later) -> later.named() && !earlier.named() ? later : earlier);
    }
    return List.copyOf(first.values());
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
        entries.add(new Entry(path, kind, false, output.stream().anyMatch(path::startsWith)));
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
      if (!excluded.test(child) && !isPassedOver(child)) {
        if (OUTPUT_FOLDERS.contains(lowerName(child))
            && BUILD_FILES.stream().map(folder::resolve).anyMatch(children::contains)) {
          output.add(child);
        }
        visit(child, LinkOption.NOFOLLOW_LINKS);
      }
    }
  }
}
