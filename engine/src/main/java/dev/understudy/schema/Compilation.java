package dev.understudy.schema;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.schema.internal.descriptor.Assembler;
import dev.understudy.schema.internal.link.Clashes;
import dev.understudy.schema.internal.link.Linker;
import dev.understudy.schema.internal.link.NameAdvice;
import dev.understudy.schema.internal.link.VisibleNames;
import dev.understudy.schema.internal.options.OptionInterpreter;
import dev.understudy.schema.internal.source.ParallelSteps;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.validate.Validator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;

/** Takes parsed files through linking, options and validation to descriptors. */
final class Compilation {
  /** protobuf-java and our own walks follow imports by recursion. */
  private static final int MAX_IMPORT_DEPTH = 500;

  /** For each file, the length of its longest chain of imports. */
  private final Map<FileDecl, Integer> depths = new HashMap<>();

  private final Set<FileDecl> importers = new LinkedHashSet<>();
  private final List<List<FileDecl>> layers = new ArrayList<>();

  private final ConcurrentMap<ByteString, Message> decodedOptions = new ConcurrentHashMap<>();

  private Compilation() {}

  /** Gives each file its descriptor, or else records the problems that prevent it. */
  static void compile(List<FileDecl> files, Problems problems) {
    Compilation compilation = new Compilation();
    for (FileDecl file : files) {
      compilation.place(file);
    }
    Clashes.check(files);
    NameAdvice advice = new NameAdvice(files);
    // The files of a layer import only from the layers before it.
    for (List<FileDecl> layer : compilation.layers) {
      ParallelSteps.forEach(layer, file -> compilation.compile(file, advice));
    }
    for (FileDecl file : files) {
      if (!file.problems.isEmpty()) {
        file.problems.stream()
            .sorted(
                Comparator.comparing((Problem p) -> p.position().line() == 0)
                    .thenComparing(p -> p.position().line())
                    .thenComparing(p -> p.position().column()))
            .forEach(problems::add);
      }
    }
  }

  private void compile(FileDecl file, NameAdvice advice) {
    VisibleNames names = Linker.link(file, advice);
    if (file.proto == null) {
      OptionInterpreter.interpret(file, advice, decodedOptions);
      Validator.validate(file);
    }
    Assembler.assemble(file, names);
  }

  /** Puts a file in its layer, cutting any import that closes a cycle or goes too deep. */
  private int place(FileDecl file) {
    Integer known = depths.get(file);
    if (known != null) {
      return known;
    }
    importers.add(file);
    int depth = 0;
    for (Import statement : file.imports) {
      FileDecl imported = statement.file;
      if (imported == null) {
        continue;
      }
      if (importers.contains(imported)) {
        cut(
            file,
            statement,
            "imports form a cycle: "
                + cycleTo(imported)
                + "; move what the files share into a new one");
      } else if (importers.size() > MAX_IMPORT_DEPTH || place(imported) >= MAX_IMPORT_DEPTH) {
        cut(
            file,
            statement,
            "imports are chained over " + MAX_IMPORT_DEPTH + " deep; merge some files");
      } else {
        depth = Math.max(depth, place(imported) + 1);
      }
    }
    importers.remove(file);
    depths.put(file, depth);
    if (depth == layers.size()) {
      layers.add(new ArrayList<>());
    }
    layers.get(depth).add(file);
    return depth;
  }

  private static void cut(FileDecl file, Import statement, String why) {
    statement.file = null;
    file.error(statement.at, why);
  }

  private String cycleTo(FileDecl start) {
    return Stream.concat(importers.stream().dropWhile(f -> !f.equals(start)), Stream.of(start))
        .map(file -> file.importName)
        .collect(joining(" -> "));
  }
}
