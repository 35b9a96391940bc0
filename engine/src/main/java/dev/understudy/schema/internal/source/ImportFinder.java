package dev.understudy.schema.internal.source;

import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.Mistake;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Ties each import to a file, reading more files as it goes. */
final class ImportFinder {
  /** Where projects keep other people's protos, beside or above their own. */
  private static final List<String> VENDOR_FOLDERS =
      List.of("third_party", "third_party/googleapis", "vendor", "proto", "protos", "include");

  private final Catalog catalog;
  private final Disk disk;
  private final Roots roots;
  private final Set<ClassLoader> classLoaders;
  private final BundledImports bundled;
  private final GoModules goModules;
  private final boolean lenient;

  ImportFinder(
      Catalog catalog, Disk disk, Roots roots, Set<ClassLoader> classLoaders, boolean lenient) {
    this.lenient = lenient;
    this.goModules = new GoModules(catalog, disk);
    this.catalog = catalog;
    this.disk = disk;
    this.roots = roots;
    this.classLoaders = classLoaders;
    bundled = new BundledImports(catalog);
  }

  void findAll(MissingImports missing) {
    // The list grows as imports are read.
    for (int i = 0; i < catalog.units.size(); i++) {
      Unit importer = catalog.units.get(i);
      importer.outdated = lenient && bundled.supersedes(importer);
      for (Import statement : importer.file.imports) {
        if (importer.file.isFullOfProblems()) {
          break;
        }
        try {
          Unit found = lenient ? beside(importer, statement.path) : null;
          if (found == null) {
            found = find(importer, statement);
            if (found != null) {
              found.reachedAs(statement.path);
            }
          }
          if (found != null) {
            statement.file = found.file;
          } else if (lenient) {
            statement.missing = true;
          } else {
            throw new Mistake(statement.at, missing.complaint(importer, statement.path));
          }
        } catch (Mistake mistake) {
          mistake.reportIn(importer.file);
        }
      }
    }
  }

  /** protobuf.js lets an import be a path from the importer, which protoc does not. */
  private @Nullable Unit beside(Unit importer, String name) {
    Path folder = importer.path == null ? null : importer.path.getParent();
    Path path =
        folder != null && (name.startsWith("./") || name.startsWith("../"))
            ? disk.find(folder, name)
            : null;
    // Only a given file may lie outside the importer's folder.
    return path != null && (!name.contains("../") || catalog.isGiven(path.normalize()))
        ? catalog.at(path.normalize())
        : null;
  }

  private @Nullable Unit find(Unit importer, Import statement) {
    String name = statement.path;
    Unit found = importer.siblings.get(name);
    if (found != null) {
      return found;
    }
    checkForm(statement);
    for (Roots.Prefixed mapped : roots.prefixed) {
      Path path =
          (name + "/").startsWith(mapped.prefix() + "/")
              ? disk.find(
                  mapped.root(),
                  name.substring(Math.min(name.length(), mapped.prefix().length() + 1)))
              : null;
      if (path != null) {
        return catalog.at(path);
      }
    }
    for (Path root : roots.statedFor(importer)) {
      Path path = disk.find(root, name);
      if (path != null) {
        return catalog.at(ownTwin(importer, name, path));
      }
    }
    found = importer.path == null ? catalog.named(name) : null;
    found = found != null ? found : nearby(importer, statement);
    found = found != null ? found : catalog.named(name);
    found = found != null ? found : bundled.find(name);
    found = found != null ? found : onClassPath(statement);
    found = found != null ? found : farther(importer, name);
    found = found != null ? found : catalog.givenInAnotherCase(name);
    found = found != null ? found : goModules.find(importer, name);
    return found != null ? found : bundled.findUnderPrefix(name);
  }

  /**
   * protoc refuses two given files of one name. We let each importer have the one in its own root.
   */
  private Path ownTwin(Unit importer, String name, Path first) {
    Path root = importer.path == null ? null : roots.statedAbove(importer, importer.path);
    Path own = root == null ? null : disk.find(root, name);
    return own != null && catalog.isGiven(own) && catalog.isGiven(first) ? own : first;
  }

  /** These rules are protoc's. They also keep an import from leaving its root. */
  private static void checkForm(Import statement) {
    String wrapped = "/" + statement.path + "/";
    if (wrapped.contains("//")
        || wrapped.contains("/./")
        || wrapped.contains("/../")
        || wrapped.contains("\\")
        || wrapped.startsWith(":", 2)) {
      throw new Mistake(
          statement.at,
          "an import cannot be absolute, or hold \".\", \"..\", \"//\" or a backslash;"
              + " write the file's path from a folder above it, such as \"shop/common.proto\"");
    }
  }

  /** Under a folder above the importer, or among the given files, whichever is nearer. */
  private @Nullable Unit nearby(Unit importer, Import statement) {
    String name = statement.path;
    Path root = null;
    Path found = null;
    for (Path folder : importer.foldersAbove) {
      Path path = disk.find(folder, name);
      if (path != null && !path.equals(importer.path)) {
        root = folder;
        found = path;
        break;
      }
    }
    if (found == null || !(catalog.isGiven(found) || Objects.equals(root, importer.packageRoot))) {
      root = nearestGivenRoot(importer, statement, root);
      found = root == null ? null : root.resolve(name);
    }
    if (root == null || found == null) {
      return null;
    }
    roots.inferred(root, importer);
    return catalog.at(found);
  }

  private @Nullable Path nearestGivenRoot(Unit importer, Import statement, @Nullable Path above) {
    String name = statement.path;
    List<Path> nearest = new ArrayList<>();
    int best = above == null ? 0 : sharedDepth(above, importer.path) + 1;
    for (Path path : catalog.givenWithFileName(Unit.lastPart(name))) {
      Path root = path.equals(importer.path) ? null : Unit.rootOf(path, name);
      int depth = root == null ? -1 : sharedDepth(root, importer.path);
      if (depth > best) {
        nearest.clear();
        best = depth;
      }
      if (depth == best) {
        nearest.add(root);
      }
    }
    if (nearest.isEmpty()) {
      return above;
    }
    Unit first = catalog.at(nearest.get(0).resolve(name));
    for (Path root : nearest) {
      Unit other = catalog.at(root.resolve(name));
      if (!other.equals(first) && !Copies.areCopies(first, other)) {
        throw new Mistake(
            statement.at,
            "\"%s\" could be %s or %s; give the right one's root with -I"
                .formatted(name, first.file.label(), other.file.label()));
      }
    }
    return nearest.get(0);
  }

  private static int sharedDepth(Path folder, @Nullable Path file) {
    int depth = 0;
    while (file != null
        && depth < Math.min(folder.getNameCount(), file.getNameCount())
        && folder.getName(depth).equals(file.getName(depth))) {
      depth++;
    }
    return depth;
  }

  private @Nullable Unit onClassPath(Import statement) {
    for (ClassLoader loader : classLoaders) {
      URL url = statement.path.endsWith(".proto") ? loader.getResource(statement.path) : null;
      try {
        if (url != null) {
          return catalog.at(disk.archives.open(url));
        }
      } catch (IOException e) {
        throw new Mistake(statement.at, "this import cannot be read: " + e.getMessage());
      }
    }
    return null;
  }

  /** In a vendor folder, beside the file that the importer links to, or the importer itself. */
  private @Nullable Unit farther(Unit importer, String name) {
    if (importer.path == null) {
      return null;
    }
    List<Path> candidates = new ArrayList<>();
    for (Path folder : importer.foldersAbove) {
      VENDOR_FOLDERS.forEach(vendor -> candidates.add(folder.resolve(vendor)));
    }
    for (Path at = Disk.real(importer.path).getParent(); at != null; at = at.getParent()) {
      candidates.add(at);
    }
    for (Path root : candidates) {
      Path path = disk.find(root, name);
      if (path != null) {
        return catalog.at(path);
      }
    }
    return null;
  }
}
