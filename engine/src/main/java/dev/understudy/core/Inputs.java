package dev.understudy.core;

import static java.util.Objects.requireNonNull;

import dev.understudy.input.Archives;
import dev.understudy.input.Exclusion;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.settings.Artifacts;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.FileSelection;
import dev.understudy.settings.Settings;
import dev.understudy.settings.Source;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files of one load, other than the schema's. Those inside jars close when the load ends. */
public final class Inputs {
  /** A file or folder that was searched, and the only extensions wanted of it, if not all. */
  private record Root(Path path, @Nullable List<String> only, List<InputFiles.Entry> files) {
    boolean isFor(List<String> extensions) {
      return only == null || !Collections.disjoint(only, extensions);
    }
  }

  private final Archives archives = new Archives(jar -> {});
  private final List<Root> roots = new ArrayList<>();
  private final Set<Path> taken = new HashSet<>();
  private final FileStamps own = FileStamps.ofFeatures();
  private final Set<Exclusion> used = new HashSet<>();
  final List<FileStamps> stamps = new ArrayList<>(List.of(own));

  Inputs(Settings settings, Problems problems) {
    for (Source source : settings.get(CoreSettings.PATHS)) {
      if (source instanceof Source.Local local) {
        search(local.path(), null, settings, problems)
            .forEach(file -> checkClaimed(file, problems));
      }
    }
    for (FileSelection selection : settings.get(CoreSettings.SELECTIONS)) {
      int errors = problems.errors().size();
      boolean found = false;
      for (Path root : selection.location().roots(archives, problems)) {
        found |= !search(root, selection.extensions(), settings, problems).isEmpty();
      }
      if (!found && problems.errors().size() == errors) {
        problems.add(
            Position.of(selection.location().name()),
            "there are no " + selection.noun() + " here; check the path");
      }
    }
    for (Exclusion exclusion : settings.get(CoreSettings.EXCLUDE)) {
      if (!used.contains(exclusion) && !roots.isEmpty()) {
        problems.note(
            Position.of(""),
            "exclude \"" + exclusion.glob() + "\" matches nothing in the folders given");
      }
    }
    Path config = settings.file();
    if (config != null) {
      take(config);
    }
  }

  /**
   * The files of some extensions that nobody has taken, each once however many paths lead to it.
   */
  public List<InputFiles.Entry> files(List<String> extensions) {
    List<InputFiles.Entry> files = new ArrayList<>();
    for (Root root : roots) {
      for (InputFiles.Entry file : root.files()) {
        if (extensions.contains(InputFiles.extensionOf(file.path()))
            && (taken.isEmpty() || !taken.contains(InputFiles.identity(file.path())))) {
          files.add(file);
        }
      }
    }
    return InputFiles.distinct(files);
  }

  /** The files and folders in which such files were looked for. */
  public List<Path> roots(List<String> extensions) {
    return roots.stream().filter(root -> root.isFor(extensions)).map(Root::path).toList();
  }

  /** Keeps a file from the features that ask later, whatever its extension. */
  public void take(Path file) {
    taken.add(InputFiles.identity(file));
  }

  /** Has a change to more files start a reload. */
  public void watch(FileStamps more) {
    stamps.add(more);
  }

  void close() {
    archives.close();
  }

  private List<InputFiles.Entry> search(
      Path path, @Nullable List<String> only, Settings settings, Problems problems) {
    if (settings.get(CoreSettings.WATCH) && path.getFileSystem().equals(FileSystems.getDefault())) {
      own.add(path);
    }
    List<InputFiles.Entry> files =
        InputFiles.under(
                path,
                Features.extensions(),
                settings.get(CoreSettings.EXCLUDE),
                used::add,
                problems)
            .stream()
            .filter(file -> only == null || only.contains(InputFiles.extensionOf(file.path())))
            .toList();
    roots.add(new Root(path, only, BuiltCopies.without(files, problems)));
    return files;
  }

  private static void checkClaimed(InputFiles.Entry file, Problems problems) {
    String extension = InputFiles.extensionOf(file.path());
    if (!file.kind().holdsSchema() && !Features.extensions().contains(extension)) {
      problems.add(
          Position.of(file.path().toString()),
          requireNonNull(Artifacts.missing("this file", extension)));
    }
  }
}
