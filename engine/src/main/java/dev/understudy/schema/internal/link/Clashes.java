package dev.understudy.schema.internal.link;

import static java.util.Objects.requireNonNull;

import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FileDecl;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds names that two files both declare. */
public final class Clashes {
  private Clashes() {}

  /** Reports each clash in the later file, once for each pair of files. */
  public static void check(List<FileDecl> files) {
    Map<String, FileDecl> packages = new HashMap<>();
    for (FileDecl file : files) {
      for (String name = file.fullName(); !name.isEmpty(); name = VisibleNames.parentOf(name)) {
        packages.putIfAbsent(name, file);
      }
    }
    Map<String, Map<String, Decl>> declaredByPackage = new HashMap<>();
    for (FileDecl file : files) {
      Map<String, Decl> declared =
          declaredByPackage.computeIfAbsent(file.fullName(), name -> new HashMap<>());
      Map<FileDecl, List<Decl>> clashes = new LinkedHashMap<>();
      // A nested name can clash only if the name around it does.
      for (Decl decl : file.members.values()) {
        Decl first = declared.putIfAbsent(decl.name(), decl);
        if (first != null) {
          clashes.computeIfAbsent(first.file(), other -> new ArrayList<>()).add(decl);
        }
      }
      for (List<Decl> withOneFile : clashes.values()) {
        report(withOneFile, declared);
      }
    }
    packages.forEach(
        (name, file) -> {
          Decl namesake =
              declaredByPackage
                  .getOrDefault(VisibleNames.parentOf(name), Map.of())
                  .get(name.substring(name.lastIndexOf('.') + 1));
          if (namesake != null) {
            namesake.error(
                "\"%s\" is also a package, in %s; rename one of them"
                    .formatted(name, file.label()));
          }
        });
  }

  private static void report(List<Decl> clashes, Map<String, Decl> declared) {
    Decl second =
        Collections.min(
            clashes, Comparator.comparing((Decl d) -> d.at.line()).thenComparing(Decl::name));
    int more = clashes.size() - 1;
    second.error(
        FileDecl.clash(second, requireNonNull(declared.get(second.name())))
            + (more == 0 ? "" : ", and so " + (more == 1 ? "is 1 more" : "are " + more + " more"))
            + "; a server can have only one of each name, so leave out one file, give the files"
            + " different packages, or serve them from separate servers");
  }
}
