package dev.understudy.schema.internal.source;

import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A server can have only one of each name. Where two files that have nothing to do with each other
 * declare one, this leaves out one file and those that import it, so that the rest can be served.
 */
final class Rivals {
  private final Map<FileDecl, List<FileDecl>> importers = new HashMap<>();
  private final Set<FileDecl> leftOut = new HashSet<>();
  private final Set<String> servicesInSource = new HashSet<>();
  private final Problems problems;

  private Rivals(List<Unit> units, Problems problems) {
    this.problems = problems;
    for (Unit unit : units) {
      if (!unit.built) {
        servicesInSource.addAll(services(Set.of(unit.file)));
      }
      for (Import statement : unit.file.imports) {
        if (statement.file != null) {
          importers.computeIfAbsent(statement.file, file -> new ArrayList<>()).add(unit.file);
        }
      }
    }
  }

  /** The units that stay, in their order. */
  static List<Unit> leaveOut(List<Unit> units, Problems problems) {
    Rivals rivals = new Rivals(units, problems);
    Map<String, Map<String, Unit>> ownersByPackage = new HashMap<>();
    for (Unit unit : units.stream().sorted(Unit.byPreference()).toList()) {
      Map<String, Unit> owners =
          ownersByPackage.computeIfAbsent(unit.file.fullName(), name -> new HashMap<>());
      for (Decl decl : unit.file.all) {
        if (!decl.equals(unit.file.members.get(decl.name()))) {
          continue;
        }
        Unit owner = owners.get(decl.name());
        if (owner != null && rivals.stays(owner) && rivals.stays(unit)) {
          rivals.settle(owner, unit, decl);
        }
        if (rivals.stays(unit) && (owner == null || !rivals.stays(owner))) {
          owners.put(decl.name(), unit);
        }
      }
    }
    return units.stream().filter(rivals::stays).toList();
  }

  private boolean stays(Unit unit) {
    return !leftOut.contains(unit.file);
  }

  /** The first wins, unless only the second has a service to lose. */
  private void settle(Unit first, Unit second, Decl name) {
    Set<FileDecl> withFirst = withImporters(first.file);
    Set<FileDecl> withSecond = withImporters(second.file);
    // A file that needs both is broken, as is a text that was written for this very server.
    if (!Collections.disjoint(withFirst, withSecond) || first.origin == Unit.Origin.TEXT) {
      return;
    }
    boolean swap =
        !second.built && services(withFirst).isEmpty() && !services(withSecond).isEmpty();
    Set<FileDecl> losers = swap ? withFirst : withSecond;
    leftOut.addAll(losers);
    Position place = Position.of((swap ? first : second).file.label());
    String winner = (swap ? second : first).file.label();
    List<String> services = services(losers);
    if (services.isEmpty()
        || (second.built && !first.built && servicesInSource.containsAll(services))) {
      problems.passOver(
          PassedOver.COPY,
          place,
          "passed over: %s declares \"%s\" too".formatted(winner, name.fullName()));
    } else {
      problems.warn(
          place,
          "left out, and so is its %s, as %s declares \"%s\" too; to serve it, exclude that file, or run two servers"
              .formatted(Words.list(services, 10), winner, name.fullName()));
    }
  }

  private Set<FileDecl> withImporters(FileDecl file) {
    Set<FileDecl> all = new LinkedHashSet<>(List.of(file));
    Deque<FileDecl> waiting = new ArrayDeque<>(all);
    while (!waiting.isEmpty()) {
      for (FileDecl importer : importers.getOrDefault(waiting.remove(), List.of())) {
        if (!leftOut.contains(importer) && all.add(importer)) {
          waiting.add(importer);
        }
      }
    }
    return all;
  }

  private static List<String> services(Set<FileDecl> files) {
    return files.stream().flatMap(file -> file.services.stream()).map(Decl::fullName).toList();
  }
}
