package dev.understudy.schema.internal.source;

import dev.understudy.schema.internal.tree.FileDecl;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A file that is being loaded, and how it was reached. */
final class Unit {
  /** Where a file came from. Of two copies, the one from the earlier origin is kept. */
  enum Origin {
    TEXT,
    GIVEN,
    IMPORTED,
    DESCRIPTOR,
    BUNDLED
  }

  final FileDecl file;
  final Origin origin;

  /** Absolute, but with links left as they are. Null for a file that came with its name. */
  final @Nullable Path path;

  /** The root under which the file's folders spell its package, if they do. */
  final @Nullable Path packageRoot;

  /** That root, then each folder from the file's own upward. */
  final List<Path> foldersAbove = new ArrayList<>();

  /** The folder that was given, if the file was found by searching one. */
  @Nullable Path folder;

  /** The files that came in the same descriptor set or the like, where its imports look first. */
  Map<String, Unit> siblings = Map.of();

  /** Whether the file's services are the user's. */
  boolean served;

  /** Whether it was found in build output, and so yields to any source. */
  boolean built;

  /** Whether a bundled file declares all that this does, and more. */
  boolean outdated;

  /** The longest import path that led here. */
  String importedAs = "";

  /** A folder above the file under which one of its imports was found. */
  @Nullable Path ownRoot;

  Unit(FileDecl file, Origin origin, @Nullable Path path) {
    this.file = file;
    this.origin = origin;
    this.path = path;
    served = origin != Origin.BUNDLED;
    packageRoot = path == null ? null : rootOf(path.getParent(), file.fullName().replace('.', '/'));
    if (packageRoot != null) {
      foldersAbove.add(packageRoot);
    }
    for (Path at = path == null ? null : path.getParent(); at != null; at = at.getParent()) {
      if (!at.equals(packageRoot)) {
        foldersAbove.add(at);
      }
    }
  }

  /** Of two versions of one thing, the first is kept. */
  static Comparator<Unit> byPreference() {
    return Comparator.<Unit, Boolean>comparing(unit -> unit.outdated)
        .thenComparing(unit -> unit.origin == Origin.BUNDLED)
        .thenComparing(unit -> unit.built)
        .thenComparing(unit -> unit.origin);
  }

  void reachedAs(String importPath) {
    importedAs = importPath.length() > importedAs.length() ? importPath : importedAs;
  }

  String fileName() {
    return path != null ? String.valueOf(path.getFileName()) : lastPart(file.importName);
  }

  static String lastPart(String importPath) {
    return importPath.substring(importPath.lastIndexOf('/') + 1);
  }

  /** The folder that, with the relative path after it, makes up {@code path}; or null. */
  static @Nullable Path rootOf(@Nullable Path path, String relative) {
    Path root = path;
    String[] parts = relative.split("/", -1);
    for (int i = parts.length - 1; i >= 0; i--) {
      if (root == null || !String.valueOf(root.getFileName()).equals(parts[i])) {
        return null;
      }
      root = root.getParent();
    }
    return root;
  }
}
