package dev.understudy.schema.internal.source;

import com.google.common.collect.Lists;
import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.link.VisibleNames;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MethodDecl;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Token;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds imports that begin with a Go module's name, which no folder on disk spells. */
final class GoModules {
  private static final Pattern MODULE = Pattern.compile("(?m)^module\\s+\"?([^\\s\"]+)");
  private static final int MAX_BYTES = 1 << 20;

  private final Catalog catalog;
  private final Disk disk;

  GoModules(Catalog catalog, Disk disk) {
    this.catalog = catalog;
    this.disk = disk;
  }

  /** Whether an import begins with a host's name. */
  static boolean hasPrefix(String name) {
    int slash = name.indexOf('/');
    return slash > 0 && name.lastIndexOf('.', slash) > 0;
  }

  /**
   * The file that the importer's {@code go.mod} says it is. Or else the given file whose path ends
   * most like the import, among those that declare something that the importer uses; null for a
   * tie.
   */
  @Nullable Unit find(Unit importer, String name) {
    for (Path folder : importer.foldersAbove) {
      String module = moduleAt(folder);
      for (String prefix :
          module == null
              ? List.<String>of()
              : List.of(module + "/", module.replaceFirst("/v\\d+$", "") + "/")) {
        Path path =
            name.startsWith(prefix) ? disk.find(folder, name.substring(prefix.length())) : null;
        if (path != null) {
          return catalog.at(path);
        }
      }
    }
    Set<Unit> best = new HashSet<>();
    int longest = 1;
    for (Path path :
        hasPrefix(name) ? catalog.givenWithFileName(Unit.lastPart(name)) : List.<Path>of()) {
      Unit unit = catalog.at(path);
      int length =
          unit.equals(importer) || !supplies(unit.file, importer.file) ? 0 : sharedEnd(name, path);
      if (length > longest) {
        best.clear();
        longest = length;
      }
      if (length == longest && best.stream().noneMatch(other -> Copies.areCopies(other, unit))) {
        best.add(unit);
      }
    }
    return best.size() == 1 ? best.iterator().next() : null;
  }

  private static int sharedEnd(String name, Path file) {
    List<String> parts = Lists.reverse(List.of(name.split("/", -1)));
    int shared = 0;
    while (shared < Math.min(parts.size(), file.getNameCount())
        && file.getName(file.getNameCount() - 1 - shared).toString().equals(parts.get(shared))) {
      shared++;
    }
    return shared;
  }

  /** Many modules have a {@code v1/types.proto}, so the path alone proves nothing. */
  private static boolean supplies(FileDecl candidate, FileDecl importer) {
    VisibleNames names = VisibleNames.ofOnly(candidate);
    return importer.all.stream()
        .anyMatch(
            decl ->
                namesUsedBy(decl)
                    .anyMatch(name -> names.declaresAsSeenFrom(importer.fullName(), name.text())));
  }

  private static Stream<Token> namesUsedBy(Decl decl) {
    Stream<Token> types =
        decl instanceof FieldDecl field
            ? Stream.concat(Stream.of(field.typeName), Stream.ofNullable(field.extendeeName))
            : decl instanceof MethodDecl method
                ? Stream.of(method.inputName, method.outputName)
                : Stream.empty();
    return Stream.concat(types, decl.written.stream().filter(Option::isCustom).map(Option::at));
  }

  private @Nullable String moduleAt(Path folder) {
    Path file = disk.find(folder, "go.mod");
    Matcher module = MODULE.matcher(file == null ? "" : SourceText.peek(file, MAX_BYTES));
    return module.find() ? module.group(1) : null;
  }
}
