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
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files of one load, each once, in the order in which they were reached. */
final class Catalog {
  final List<Unit> units = new ArrayList<>();

  private final Disk disk;
  private final Problems problems;
  private final Map<Path, Unit> byPath = new HashMap<>();
  private final Map<String, Unit> byName = new HashMap<>();
  private final Map<String, List<Path>> givenByFileName = new HashMap<>();

  Catalog(Disk disk, Problems problems) {
    this.disk = disk;
    this.problems = problems;
  }

  /** Adds files that the user gave, singly or in a folder. */
  void addGiven(List<Path> paths, @Nullable Path folder) {
    List<Path> reals = Work.map(paths, Disk::real);
    Map<Path, Path> fresh = new LinkedHashMap<>();
    for (int i = 0; i < paths.size(); i++) {
      if (!byPath.containsKey(reals.get(i))) {
        fresh.putIfAbsent(reals.get(i), paths.get(i));
      }
    }
    Iterator<FileDecl> parsed =
        Work.map(List.copyOf(fresh.values()), p -> Disk.parse(p, disk.label(p), problems))
            .iterator();
    for (Map.Entry<Path, Path> entry : fresh.entrySet()) {
      Unit unit = new Unit(parsed.next(), Unit.Origin.GIVEN, Disk.absolute(entry.getValue()));
      unit.folder = folder;
      units.add(unit);
      byPath.put(entry.getKey(), unit);
    }
    for (int i = 0; i < paths.size(); i++) {
      Path path = Disk.absolute(paths.get(i));
      byPath.put(path, byPath.get(reals.get(i)));
      givenByFileName
          .computeIfAbsent(String.valueOf(path.getFileName()), name -> new ArrayList<>())
          .add(path);
    }
  }

  /** Adds a file that has its import name already. */
  Unit addNamed(FileDecl file, Unit.Origin origin) {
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
      Path real = Disk.real(path);
      unit = byPath.get(real);
      if (unit == null) {
        unit =
            new Unit(Disk.parse(path, disk.shortLabel(path), problems), Unit.Origin.IMPORTED, path);
        units.add(unit);
        byPath.put(real, unit);
      }
      byPath.put(path, unit);
    }
    return unit;
  }

  boolean isGiven(Path path) {
    Unit unit = byPath.get(path);
    return unit != null && unit.origin == Unit.Origin.GIVEN;
  }

  @Nullable Unit named(String importName) {
    return byName.get(importName);
  }

  List<Path> givenWithFileName(String fileName) {
    return givenByFileName.getOrDefault(fileName, List.of());
  }
}
