package dev.understudy.schema.internal.link;

import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names that one file can see. */
public final class VisibleNames {
  /**
   * The outcome of a lookup.
   *
   * @param decl what the name means, or null
   * @param shadowedBy if an inner scope took the name's first part but lacks the rest, that part's
   *     full name
   */
  public record Found(@Nullable Decl decl, @Nullable String shadowedBy) {}

  private static final Found NOTHING = new Found(null, null);

  /** Each enclosing package is a key too, if need be with no files. */
  private final Map<String, List<FileDecl>> byPackage = new HashMap<>();

  /** The names of a few options recur throughout a file. */
  private final Map<String, Found> remembered = new HashMap<>();

  /** The file that looks, then those that it sees. */
  private final List<FileDecl> files;

  private final boolean incomplete;

  VisibleNames(List<FileDecl> files, boolean incomplete) {
    this.files = files;
    this.incomplete = incomplete;
    for (FileDecl file : files) {
      String name = file.fullName();
      if (!byPackage.containsKey(name)) {
        for (String outer = name; !outer.isEmpty(); outer = parentOf(outer)) {
          byPackage.putIfAbsent(outer, new ArrayList<>(0));
        }
      }
      byPackage.computeIfAbsent(name, key -> new ArrayList<>()).add(file);
    }
  }

  /** The file's own names, its imports', and those that they import publicly. */
  public static VisibleNames seenBy(FileDecl file, boolean withOptionImports) {
    List<FileDecl> visible = new ArrayList<>(List.of(file));
    Set<FileDecl> seen = new HashSet<>(visible);
    boolean incomplete = false;
    for (int i = 0; i < visible.size(); i++) {
      incomplete |= visible.get(i).incomplete;
      for (Import imported : visible.get(i).imports) {
        boolean follows =
            i == 0
                ? withOptionImports || imported.kind != Import.Kind.OPTION
                : imported.kind == Import.Kind.PUBLIC;
        if (follows && imported.file == null) {
          incomplete = true;
        } else if (follows && seen.add(imported.file)) {
          visible.add(imported.file);
        }
      }
    }
    return new VisibleNames(visible, incomplete);
  }

  /** Whether a problem already reported may hide names, so that a failed lookup is no news. */
  public boolean isIncomplete() {
    return incomplete;
  }

  /** The imports that would have brought more names into sight, each in quotes. */
  public List<String> missingImports() {
    return files.stream()
        .flatMap(
            file ->
                file.imports.stream()
                    .filter(
                        imported ->
                            imported.missing
                                && (file.equals(files.get(0))
                                    || imported.kind == Import.Kind.PUBLIC)))
        .map(imported -> '"' + imported.path + '"')
        .distinct()
        .toList();
  }

  /** The names that one file declares. */
  public static VisibleNames ofOnly(FileDecl file) {
    return new VisibleNames(List.of(file), false);
  }

  /** Whether a name that is written in a package can mean one of these. */
  public boolean declaresAsSeenFrom(String pack, String name) {
    if (name.startsWith(".")) {
      return declares(name);
    }
    return declares("." + join(pack, name))
        || (!pack.isEmpty() && declaresAsSeenFrom(parentOf(pack), name));
  }

  /** Whether a name has a qualifier, which is no package or message in sight. */
  public boolean lacksPackageOf(String name) {
    String qualifier = parentOf(name.startsWith(".") ? name.substring(1) : name);
    return !qualifier.isEmpty()
        && qualifier.equals(qualifier.toLowerCase(Locale.ROOT))
        && files.stream().noneMatch(file -> ("." + file.fullName()).endsWith("." + qualifier));
  }

  /** Whether a full name, with its leading dot, means anything. */
  public boolean declares(String absoluteName) {
    return inPackage("", absoluteName.substring(1)) != null;
  }

  List<FileDecl> files() {
    return files;
  }

  /**
   * Searches from a scope outward for the name's first part, and only there for the rest.
   *
   * @param typesOnly whether to pass over a field or the like that has the name
   */
  public Found lookUp(String name, ContainerDecl from, boolean typesOnly) {
    if (name.startsWith(".")) {
      return new Found(inPackage("", name.substring(1)), null);
    }
    int dot = name.indexOf('.');
    String first = dot < 0 ? name : name.substring(0, dot);
    for (ContainerDecl scope = from; !(scope instanceof FileDecl); scope = scope.scope()) {
      Found found = accept(scope.members.get(first), name, dot, typesOnly);
      if (found != null) {
        return found;
      }
    }
    FileDecl file = from.file();
    if (typesOnly || !file.equals(files.get(0))) {
      return fromPackage(file.fullName(), name, first, typesOnly);
    }
    return remembered.computeIfAbsent(
        name, key -> fromPackage(file.fullName(), name, first, false));
  }

  private Found fromPackage(String innermost, String name, String first, boolean typesOnly) {
    int dot = name.indexOf('.');
    for (String pack = innermost; ; pack = parentOf(pack)) {
      Found found = accept(member(pack, first), name, dot, typesOnly);
      if (found != null) {
        return found;
      }
      if ((dot >= 0 || !typesOnly) && byPackage.containsKey(join(pack, first))) {
        return new Found(inPackage(pack, name), pack.isEmpty() ? null : join(pack, first));
      }
      if (pack.isEmpty()) {
        return NOTHING;
      }
    }
  }

  /** Null means that the search goes on outward. */
  private static @Nullable Found accept(
      @Nullable Decl first, String name, int dot, boolean typesOnly) {
    if (dot >= 0) {
      return first instanceof ContainerDecl scope
          ? new Found(inScope(scope, name.substring(dot + 1)), scope.fullName())
          : null;
    }
    return first == null || (typesOnly && !(first instanceof TypeDecl))
        ? null
        : new Found(first, null);
  }

  private @Nullable Decl inPackage(String pack, String name) {
    int dot = name.indexOf('.');
    if (dot < 0) {
      return member(pack, name);
    }
    String first = name.substring(0, dot);
    String rest = name.substring(dot + 1);
    if (member(pack, first) instanceof ContainerDecl scope) {
      return inScope(scope, rest);
    }
    String inner = join(pack, first);
    return !first.isEmpty() && byPackage.containsKey(inner) ? inPackage(inner, rest) : null;
  }

  private static @Nullable Decl inScope(ContainerDecl scope, String name) {
    int dot = name.indexOf('.');
    if (dot < 0) {
      return scope.members.get(name);
    }
    return scope.members.get(name.substring(0, dot)) instanceof ContainerDecl inner
        ? inScope(inner, name.substring(dot + 1))
        : null;
  }

  private @Nullable Decl member(String pack, String name) {
    for (FileDecl file : byPackage.getOrDefault(pack, List.of())) {
      Decl member = file.members.get(name);
      if (member != null) {
        return member;
      }
    }
    return null;
  }

  static String parentOf(String pack) {
    return pack.substring(0, Math.max(0, pack.lastIndexOf('.')));
  }

  private static String join(String pack, String name) {
    return pack.isEmpty() ? name : pack + "." + name;
  }
}
