package dev.understudy.scripts;

import dev.understudy.document.Documents;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides which files scripts may import, reads them, and names them as the user would. */
final class Modules {
  static final String NO_PACKAGES =
      "there are no Node or npm modules; import \"understudy\", or a path such as \"./util.js\"";

  static final long MAX_BYTES = 16 << 20;
  private static final Pattern LINE_AND_COLUMN = Pattern.compile("(\\d{1,9}):(\\d{1,9})");
  private static final Pattern PLAIN_JSON_IMPORT =
      Pattern.compile(
          "^[ \\t]*import\\s[\\w$\\s,*{}]{1,200}from\\s*([\"'])[^\"'\\n]+\\.json\\1(?!\\s*with\\b)",
          Pattern.MULTILINE);

  // By real path, each with the path as the user gave it.
  private final Map<Path, Path> scripts = new HashMap<>();
  private final Map<Path, Path> folders = new LinkedHashMap<>();
  private final Problems notes;
  private final Consumer<Path> dependencies;
  private final Map<Path, SourceText> sources = new ConcurrentHashMap<>();

  /** Of JSON too. Scripts that start afresh run what was loaded, whatever was edited since. */
  private final Map<Path, SourceText> texts = new ConcurrentHashMap<>();

  // Touched only on the event loop.
  private final Set<Path> imported = new HashSet<>();
  private @Nullable Path loading;
  private @Nullable IOException lastRefusal;
  private @Nullable SourceText lastRead;

  Modules(List<Path> scripts, List<Path> folders, Problems notes, Consumer<Path> dependencies) {
    this.dependencies = dependencies;
    this.notes = notes;
    folders.forEach(folder -> this.folders.putIfAbsent(real(folder), folder));
    for (Path script : scripts) {
      this.scripts.putIfAbsent(real(script), script);
      Path folder = script.resolveSibling("");
      this.folders.putIfAbsent(real(folder), folder);
    }
  }

  /** The path with links resolved, as far as it exists. */
  static Path real(Path path) {
    Path absolute = path.toAbsolutePath();
    try {
      return absolute.toRealPath();
    } catch (IOException e) {
      Path parent = absolute.getParent();
      return parent == null ? absolute : real(parent).resolve(absolute.getFileName()).normalize();
    }
  }

  /** Says which script is being loaded, so that every other file counts as imported. */
  void begin(Path script) {
    loading = real(script);
    lastRefusal = null;
  }

  boolean isImported(Path script) {
    return imported.contains(real(script));
  }

  /** The real path of a file that may be imported. */
  Path admit(Path path) throws IOException {
    if (!path.isAbsolute()) {
      throw refuse(path, NO_PACKAGES);
    }
    Path real = real(path);
    if (!scripts.containsKey(real)) {
      // Before anything else, so that the answer says nothing about files outside.
      if (folders.keySet().stream().noneMatch(real::startsWith)) {
        throw refuse(path, "it is outside the folders given; move it into one, or add its folder");
      }
      if (!isJson(real) && InputFiles.kindOf(real) != InputFiles.Kind.SCRIPT) {
        throw refuse(path, "only .js, .mjs and .json files can be imported; give the extension");
      }
    }
    dependencies.accept(real);
    // A link may come to lead elsewhere.
    dependencies.accept(path.normalize());
    if (!Files.isRegularFile(real)) {
      throw refuse(path, "there is no such file; check the path");
    }
    if (!real.equals(loading)) {
      imported.add(real);
    }
    return real;
  }

  /** The text to run, whatever the file's encoding and line ends. */
  String read(Path path) throws IOException {
    Path real = admit(path);
    try {
      SourceText source =
          texts.computeIfAbsent(real, unused -> SourceText.read(shown(real), MAX_BYTES, notes));
      if (isJson(real)) {
        return Documents.toJson(Documents.parseOne(source));
      }
      sources.put(real, source);
      lastRead = source;
      // The standard demands this attribute, and bundlers have taught everyone to leave it out.
      return PLAIN_JSON_IMPORT.matcher(source.text()).replaceAll("$0 with {type: \"json\"}");
    } catch (InvalidInputException e) {
      lastRefusal = new IOException(e.getMessage(), e);
      throw lastRefusal;
    }
  }

  /** Why the last import since {@link #begin} failed; GraalJS does not pass the reason on. */
  @Nullable IOException lastRefusal() {
    return lastRefusal;
  }

  /**
   * The script read last. Each is parsed as soon as it is read, so a syntax error is in this one.
   */
  @Nullable SourceText lastRead() {
    return lastRead;
  }

  /** The text of a script that was read, or empty text. */
  SourceText source(Path script) {
    return sources.getOrDefault(real(script), new SourceText(script.toString(), ""));
  }

  /** The script whose real path a text holds, or null. */
  @Nullable SourceText sourceIn(String text) {
    return sources.entrySet().stream()
        .filter(entry -> (text + ":").contains(entry.getKey() + ":"))
        .max(Comparator.comparingInt(entry -> entry.getKey().toString().length()))
        .map(Map.Entry::getValue)
        .orElse(null);
  }

  /** The first {@code path:line:column} in one line of text that is in a script, or null. */
  private @Nullable Position positionIn(String line) {
    SourceText source = sourceIn(line);
    if (source == null) {
      return null;
    }
    String prefix = real(Path.of(source.name())) + ":";
    int at = line.indexOf(prefix);
    Matcher numbers = LINE_AND_COLUMN.matcher(at < 0 ? "" : line.substring(at + prefix.length()));
    return numbers.lookingAt()
        ? new Position(
            source.name(), Integer.parseInt(numbers.group(1)), Integer.parseInt(numbers.group(2)))
        : null;
  }

  /** The frames of a stack trace that are in scripts, innermost first. */
  List<Position> frames(String stack) {
    return stack
        .lines()
        .filter(line -> line.startsWith("    at "))
        .map(this::positionIn)
        .filter(Objects::nonNull)
        .toList();
  }

  static boolean isJson(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(".json");
  }

  private Path shown(Path real) {
    Path script = scripts.get(real);
    if (script != null) {
      return script;
    }
    return folders.entrySet().stream()
        .filter(folder -> real.startsWith(folder.getKey()))
        .findFirst()
        .map(folder -> folder.getValue().resolve(folder.getKey().relativize(real)))
        .orElse(real);
  }

  private IOException refuse(Path path, String reason) {
    lastRefusal = new NoSuchFileException(path.toString(), null, reason);
    return lastRefusal;
  }
}
