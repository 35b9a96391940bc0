package dev.understudy.schema.internal.source;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives each file the one name by which descriptors and reflection will know it. */
final class Naming {
  private Naming() {}

  static void nameAll(List<Unit> units, Roots roots) {
    Map<String, List<Unit>> byName = new LinkedHashMap<>();
    for (Unit unit : units) {
      if (unit.path != null) {
        unit.file.importName = naturalName(unit, unit.path, roots);
      }
      byName.computeIfAbsent(unit.file.importName, name -> new ArrayList<>(1)).add(unit);
    }
    Set<String> taken = new HashSet<>(byName.keySet());
    for (List<Unit> namesakes : byName.values()) {
      if (namesakes.size() > 1) {
        // A file that came with its name keeps it, as there is no folder to tell it by.
        Unit keeper = namesakes.stream().filter(u -> u.path == null).findFirst().orElse(null);
        for (Unit unit : namesakes) {
          if (!unit.equals(keeper)) {
            unit.file.importName = distinctName(unit, taken);
          }
        }
      }
    }
  }

  private static String naturalName(Unit unit, Path path, Roots roots) {
    for (Roots.Prefixed mapped : roots.prefixed) {
      if (path.startsWith(mapped.root())
          && (unit.importedAs.isEmpty() || unit.importedAs.startsWith(mapped.prefix()))) {
        return path.equals(mapped.root())
            ? mapped.prefix()
            : mapped.prefix() + "/" + slashed(mapped.root().relativize(path));
      }
    }
    Path root = roots.statedAbove(unit, path);
    if (root == null && !unit.importedAs.isEmpty()) {
      return unit.importedAs;
    }
    return slashed((root != null ? root : roots.likeliestAbove(unit, path)).relativize(path));
  }

  /** Puts the folders above the root before the name, or failing those a number. */
  private static String distinctName(Unit unit, Set<String> taken) {
    String name = unit.file.importName;
    Path root = Unit.rootOf(unit.path, name);
    for (; root != null && root.getFileName() != null; root = root.getParent()) {
      name = root.getFileName() + "/" + name;
      if (taken.add(name)) {
        return name;
      }
    }
    int number = 2;
    while (!taken.add(number + "/" + unit.file.importName)) {
      number++;
    }
    return number + "/" + unit.file.importName;
  }

  static String slashed(Path relative) {
    return relative.toString().replace(relative.getFileSystem().getSeparator(), "/");
  }
}
