package dev.understudy.schema.internal.source;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The folders that import paths start from: given, read from buf's files, or inferred. */
final class Roots {
  /** A root for the imports that begin with a prefix. The prefix may also be one file's name. */
  record Prefixed(String prefix, Path root) {}

  final List<Prefixed> prefixed;
  private final List<Path> given;
  private final BufConfigs buf;
  private final Set<Path> inferred = new HashSet<>();

  Roots(List<Path> given, List<Prefixed> prefixed, BufConfigs buf) {
    this.prefixed = prefixed;
    this.given = given;
    this.buf = buf;
  }

  /** The roots that the user has stated, for a file's imports, in the order to try them. */
  List<Path> statedFor(Unit unit) {
    List<Path> modules = unit.path == null ? List.of() : buf.modulesAround(unit.path);
    if (modules.isEmpty()) {
      return given;
    }
    List<Path> roots = new ArrayList<>(given);
    roots.addAll(modules);
    return roots;
  }

  /** Whether the file's {@code buf.yaml} depends on modules that buf would download. */
  boolean hasRemoteModules(Unit unit) {
    return unit.path != null && buf.hasDeps(unit.path);
  }

  /** Records that one of a file's imports was found under a root that nobody stated. */
  void inferred(Path root, Unit importer) {
    inferred.add(root);
    if (importer.path != null
        && importer.path.startsWith(root)
        && (importer.ownRoot == null || importer.ownRoot.startsWith(root))) {
      importer.ownRoot = root;
    }
  }

  /** The first stated root that holds the file. */
  @Nullable Path statedAbove(Unit unit, Path path) {
    for (Path root : statedFor(unit)) {
      if (path.startsWith(root)) {
        return root;
      }
    }
    return null;
  }

  /** The likeliest root of a file that no stated root holds and nothing imports. */
  Path likeliestAbove(Unit unit, Path path) {
    Path packageRoot = unit.packageRoot;
    if (packageRoot != null && inferred.contains(packageRoot)) {
      return packageRoot;
    }
    if (unit.ownRoot != null) {
      return unit.ownRoot;
    }
    for (Path folder = path.getParent(); folder != null; folder = folder.getParent()) {
      if (inferred.contains(folder)) {
        return folder;
      }
    }
    if (packageRoot != null) {
      return packageRoot;
    }
    return unit.folder != null && path.startsWith(unit.folder)
        ? unit.folder
        : requireNonNull(path.getParent());
  }
}
