package dev.understudy.schema.internal.source;

import static java.util.Objects.requireNonNull;

import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.Token;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Says which imports were not found, and what to do. */
final class MissingImports {
  private static final int MAX_NOTES = 20;

  private final Catalog catalog;
  private final Disk disk;
  private final Roots roots;

  /** One missing file can be imported by thousands. */
  private final Map<String, String> adviceByName = new HashMap<>();

  MissingImports(Catalog catalog, Disk disk, Roots roots) {
    this.catalog = catalog;
    this.disk = disk;
    this.roots = roots;
  }

  /** One note for each file that is missing, however many import it. */
  void note(List<Unit> units, Problems notes) {
    Map<String, List<Unit>> importers = new LinkedHashMap<>();
    for (Unit unit : units) {
      for (Import statement : unit.file.imports) {
        if (statement.missing) {
          importers.computeIfAbsent(statement.path, name -> new ArrayList<>()).add(unit);
        }
      }
    }
    List<String> names = List.copyOf(importers.keySet());
    int alone = names.size() > MAX_NOTES ? MAX_NOTES - 1 : names.size();
    names
        .subList(0, alone)
        .forEach(
            name -> {
              List<Unit> all = requireNonNull(importers.get(name));
              Unit first = all.get(0);
              Token at =
                  first.file.imports.stream()
                      .filter(statement -> statement.path.equals(name))
                      .findFirst()
                      .orElseThrow()
                      .at;
              notes.note(
                  new Position(first.file.label(), at.line(), at.column()),
                  "doing without the import \"%s\"%s, which cannot be found%s"
                      .formatted(
                          name,
                          all.size() == 1 ? "" : " (of " + all.size() + " files)",
                          remedy(first, name)));
            });
    if (alone < names.size()) {
      notes.note(
          Position.of(""),
          "doing without %d more imports that cannot be found: %s"
              .formatted(
                  names.size() - alone, Words.list(names.subList(alone, names.size()), 100)));
    }
  }

  String complaint(Unit importer, String name) {
    Set<Path> tried = new LinkedHashSet<>(roots.statedFor(importer));
    tried.addAll(importer.foldersAbove);
    List<String> places = new ArrayList<>(tried.stream().map(disk::shortLabel).toList());
    places.add("the given files and the bundled imports");
    return "cannot find the import \"%s\" (tried %s)%s"
        .formatted(name, String.join(", ", places), remedy(importer, name));
  }

  private String remedy(Unit importer, String name) {
    return importer.file.proto != null
        ? "; give that file too, or make the descriptor set with --include_imports"
        : adviceByName.computeIfAbsent(name, key -> advice(importer, name));
  }

  private String advice(Unit importer, String name) {

    // Each file's path, cut to as many parts as the import has.
    int parts = name.split("/", -1).length;
    Map<String, String> known = new LinkedHashMap<>();
    Consumer<String> add = path -> known.putIfAbsent(withoutExtension(path), path);
    BundledImports.WELL_KNOWN.forEach(add);
    for (Unit unit : catalog.units) {
      Path path = unit.path;
      if (unit.equals(importer)) {
        continue;
      }
      int count = path == null ? 0 : path.getNameCount();
      add.accept(
          path == null
              ? unit.file.importName
              : Naming.slashed(path.subpath(Math.max(0, count - parts), count)));
    }
    String near = known.get(Suggestions.nearest(withoutExtension(name), known.keySet()));
    if (near != null && !near.equals(name)) {
      return "; did you mean \"" + near + "\"?";
    }
    if (GoModules.hasPrefix(name)) {
      return "; say where its module is with -I PREFIX=DIR";
    }
    return roots.hasRemoteModules(importer)
        ? "; if it is among buf.yaml's deps, fetch those with buf export -o DIR, and add -I DIR"
        : "; add the folder that it is under with -I";
  }

  /** The extension that all files share would make any two short names look alike. */
  private static String withoutExtension(String name) {
    return name.endsWith(".proto") ? name.substring(0, name.length() - ".proto".length()) : name;
  }
}
