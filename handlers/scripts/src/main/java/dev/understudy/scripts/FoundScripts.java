package dev.understudy.scripts;

import dev.understudy.Lazy;
import dev.understudy.input.InputFiles;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The scripts among a load's files, sorted by their {@link ScriptShape}.
 *
 * @param toRun in their order
 * @param unsure those of them that may be someone else's
 * @param others what is not run, unless a script imports it
 */
record FoundScripts(List<Path> toRun, Set<Path> unsure, Map<Path, ScriptShape.Kind> others) {
  static FoundScripts among(
      List<InputFiles.Entry> files, @Nullable Schema schema, UnaryOperator<Path> onDisk) {
    Map<Path, ScriptShape.Kind> kinds = new LinkedHashMap<>();
    Map<Path, List<Path>> touched = new HashMap<>();
    Lazy<ScriptShape> shapes = new Lazy<>(() -> new ScriptShape(schema));
    for (InputFiles.Entry file : files) {
      Path path = onDisk.apply(file.path());
      ScriptText text = file.named() ? null : new ScriptText(path);
      ScriptShape.Kind kind = text == null ? ScriptShape.Kind.HANDLERS : shapes.get().of(text);
      kinds.put(path, kind);
      touched.put(
          path,
          Stream.concat(
                  Stream.of(path.normalize()),
                  text == null || kind == ScriptShape.Kind.FOREIGN
                      ? Stream.empty()
                      : text.importedFiles().stream())
              .toList());
    }
    joinFillers(kinds, touched);
    boolean anyHandlers =
        kinds.containsValue(ScriptShape.Kind.HANDLERS)
            || kinds.containsValue(ScriptShape.Kind.PERHAPS);
    FoundScripts found =
        new FoundScripts(new ArrayList<>(), new HashSet<>(), new LinkedHashMap<>());
    kinds.forEach(
        (path, kind) -> {
          if (kind == ScriptShape.Kind.PERHAPS
              || (kind == ScriptShape.Kind.GLOBALS && anyHandlers)) {
            found.unsure.add(path);
          } else if (kind != ScriptShape.Kind.HANDLERS) {
            found.others.put(path, kind);
            return;
          }
          found.toRun.add(path);
        });
    return found;
  }

  /**
   * A filler and a table both run if they have a file in common.
   *
   * @param touched each script's own file, and those that it imports
   */
  private static void joinFillers(
      Map<Path, ScriptShape.Kind> kinds, Map<Path, List<Path>> touched) {
    Map<Path, ScriptShape.Kind> before = Map.copyOf(kinds);
    Set<ScriptShape.Kind> tables =
        EnumSet.of(ScriptShape.Kind.HANDLERS, ScriptShape.Kind.PERHAPS, ScriptShape.Kind.UNFILLED);
    for (Path filler :
        before.keySet().stream()
            .filter(path -> before.get(path) == ScriptShape.Kind.FILLER)
            .toList()) {
      before.forEach(
          (table, kind) -> {
            if (tables.contains(kind)
                && !Collections.disjoint(touched.get(filler), touched.get(table))) {
              kinds.put(filler, ScriptShape.Kind.PERHAPS);
              kinds.replace(table, ScriptShape.Kind.UNFILLED, ScriptShape.Kind.PERHAPS);
            }
          });
    }
  }

  /** Says which were not used, given the files that the scripts read. */
  void report(Set<Path> read, Problems problems) {
    others.forEach(
        (path, kind) -> {
          Position place = Position.of(path.toString());
          if (read.contains(InputFiles.identity(path))) {
            return;
          }
          if (kind == ScriptShape.Kind.FOR_NODE) {
            problems.warn(
                place,
                "passed over: it looks like handlers, but is written for Node; scripts are ES modules without packages. If it is your project's own, exclude it");
          } else {
            problems.passOver(
                PassedOver.FOREIGN, place, "passed over, as it is not shaped like handlers");
          }
        });
  }
}
