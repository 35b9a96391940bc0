package dev.understudy.schema.internal.source;

import dev.understudy.input.Problems;
import dev.understudy.schema.internal.tree.FileDecl;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files of one load, each once, in the order in which they were reached. */
final class Catalog {
  private record Given(Path path, @Nullable Path folder, boolean built) {}

  final List<Unit> units = new ArrayList<>();

  private final Disk disk;
  private final Problems problems;
  private final List<Given> unread = new ArrayList<>();
  private final Map<Path, Unit> byPath = new HashMap<>();
  private final Map<Object, Unit> byIdentity = new HashMap<>();
  private final Map<String, Unit> byName = new HashMap<>();
  private final Map<String, List<Path>> givenByFileName = new HashMap<>();

  Catalog(Disk disk, Problems problems) {
    this.disk = disk;
    this.problems = problems;
  }

  /** Adds a file that the user gave, singly or in a folder. It is read by {@link #readGiven}. */
  void addGiven(Path path, @Nullable Path folder, boolean built) {
    unread.add(new Given(path, folder, built));
  }

  /** Reads the given files all at once, so that the work can be shared among threads. */
  void readGiven() {
    List<Object> identities = ParallelSteps.map(unread, given -> Disk.identity(given.path()));
    Map<Object, Given> fresh = new LinkedHashMap<>();
    for (int i = 0; i < unread.size(); i++) {
      if (!byIdentity.containsKey(identities.get(i))) {
        fresh.putIfAbsent(identities.get(i), unread.get(i));
      }
    }
    Iterator<Unit> read = ParallelSteps.map(List.copyOf(fresh.values()), this::read).iterator();
    for (Object identity : fresh.keySet()) {
      Unit unit = read.next();
      units.add(unit);
      byIdentity.put(identity, unit);
    }
    for (int i = 0; i < unread.size(); i++) {
      Path path = Disk.absolute(unread.get(i).path());
      byPath.put(path, byIdentity.get(identities.get(i)));
      givenByFileName
          .computeIfAbsent(lower(String.valueOf(path.getFileName())), name -> new ArrayList<>())
          .add(path);
    }
    unread.clear();
  }

  private Unit read(Given given) {
    FileDecl file = Disk.parse(given.path(), disk.label(given.path()), problems);
    Unit unit = new Unit(file, Unit.Origin.GIVEN, Disk.absolute(given.path()));
    unit.folder = given.folder();
    unit.built = given.built();
    return unit;
  }

  /** Adds a file that has its import name already. */
  Unit addNamed(FileDecl file, Unit.Origin origin) {
    if (!unread.isEmpty()) {
      // Keeps the files in the order given.
      readGiven();
    }
    Unit unit = new Unit(file, origin, null);
    units.add(unit);
    if (origin != Unit.Origin.BUNDLED) {
      byName.merge(file.importName, unit, (a, b) -> b.origin.compareTo(a.origin) < 0 ? b : a);
    }
    return unit;
  }

  /**
   * Adds descriptors that came together. A common import's services are the user's only if it is
   * {@code wanted}, or nothing beside it imports it.
   */
  void addDescriptors(List<FileDecl> files, Set<String> wanted) {
    Map<String, Unit> siblings = new HashMap<>();
    Set<String> imported = new HashSet<>();
    for (FileDecl file : files) {
      file.imports.forEach(statement -> imported.add(statement.path));
    }
    for (FileDecl file : files) {
      String name = file.importName;
      Unit unit = addNamed(file, Unit.Origin.DESCRIPTOR);
      unit.served =
          wanted.contains(name) || !imported.contains(name) || !BundledImports.hasServices(name);
      unit.siblings = siblings;
      siblings.putIfAbsent(name, unit);
    }
  }

  /** The file at an absolute path, read now if it has not been. */
  Unit at(Path path) {
    Unit unit = byPath.get(path);
    if (unit == null) {
      Object identity = Disk.identity(path);
      unit = byIdentity.get(identity);
      if (unit == null) {
        unit =
            new Unit(Disk.parse(path, disk.shortLabel(path), problems), Unit.Origin.IMPORTED, path);
        units.add(unit);
        byIdentity.put(identity, unit);
      }
      byPath.put(path, unit);
    }
    return unit;
  }

  List<Unit> last(int count) {
    return units.subList(units.size() - count, units.size());
  }

  boolean isGiven(Path path) {
    Unit unit = byPath.get(path);
    return unit != null && unit.origin == Unit.Origin.GIVEN;
  }

  @Nullable Unit named(String importName) {
    return byName.get(importName);
  }

  /** In any letter case. */
  List<Path> givenWithFileName(String fileName) {
    return givenByFileName.getOrDefault(lower(fileName), List.of());
  }

  /** The one given file that an import means on macOS or Windows, which ignore letter case. */
  @Nullable Unit givenInAnotherCase(String importName) {
    List<Path> fitting =
        givenWithFileName(Unit.lastPart(importName)).stream()
            .filter(path -> lower(Naming.slashed(path)).endsWith(lower("/" + importName)))
            .distinct()
            .toList();
    return fitting.size() == 1 ? at(fitting.get(0)) : null;
  }

  private static String lower(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
