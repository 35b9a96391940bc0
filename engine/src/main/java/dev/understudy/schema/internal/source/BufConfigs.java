package dev.understudy.schema.internal.source;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the module roots and exclusions from the {@code buf.yaml} and {@code buf.work.yaml} above
 * files.
 */
final class BufConfigs {
  private record Config(List<Path> modules, List<Path> excluded, boolean hasDeps) {}

  private static final Config NONE = new Config(List.of(), List.of(), false);
  private static final int MAX_BYTES = 1 << 20;

  private final Disk disk;
  private final Problems problems;
  private final Map<Path, Config> byFolder = new HashMap<>();

  BufConfigs(Disk disk, Problems problems) {
    this.disk = disk;
    this.problems = problems;
  }

  /** The roots of the modules in the file's workspace, or none if the file is in none of them. */
  List<Path> modulesAround(Path file) {
    List<Path> modules = configOf(file.getParent()).modules();
    for (Path module : modules) {
      if (file.startsWith(module)) {
        return modules;
      }
    }
    return List.of();
  }

  boolean hasDeps(Path file) {
    return configOf(file.getParent()).hasDeps();
  }

  /** An excluded folder still counts when it is the one that the user gave. */
  boolean excludes(Path file, Path givenFolder) {
    for (Path excluded : configOf(file.getParent()).excluded()) {
      if (file.startsWith(excluded) && !givenFolder.startsWith(excluded)) {
        return true;
      }
    }
    return false;
  }

  private Config configOf(@Nullable Path folder) {
    if (folder == null) {
      return NONE;
    }
    Config config = byFolder.get(folder);
    if (config == null) {
      config = read(folder, configOf(folder.getParent()));
      byFolder.put(folder, config);
    }
    return config;
  }

  private Config read(Path folder, Config outer) {
    Node workspace = parse(folder, "buf.work.yaml");
    Node module = parse(folder, "buf.yaml");
    if (workspace == null && module == null) {
      return outer;
    }
    List<Path> modules = new ArrayList<>(paths(Nodes.get(workspace, "directories"), folder));
    List<Path> excluded =
        new ArrayList<>(paths(Nodes.get(Nodes.get(module, "build"), "excludes"), folder));
    modules.addAll(paths(Nodes.get(Nodes.get(module, "build"), "roots"), folder));
    for (Node entry : items(Nodes.get(module, "modules"))) {
      modules.addAll(paths(Nodes.get(entry, "path"), folder));
      excluded.addAll(paths(Nodes.get(entry, "excludes"), folder));
    }
    if (modules.isEmpty()) {
      modules.add(folder);
    }
    if (outer.modules().contains(folder)) {
      // A module of a workspace sees the others.
      modules.addAll(outer.modules());
    }
    return new Config(modules, excluded, !items(Nodes.get(module, "deps")).isEmpty());
  }

  /** It is another tool's file, so a fault in it is only noted. */
  private @Nullable Node parse(Path folder, String name) {
    Path file = disk.find(folder, name);
    try {
      return file == null
          ? null
          : Documents.parse(SourceText.read(file, MAX_BYTES, problems)).stream()
              .findFirst()
              .orElse(null);
    } catch (InvalidInputException e) {
      Problem problem = e.problems().get(0);
      problems.note(problem.position(), "not used for import roots: " + problem.message());
      return null;
    }
  }

  private static List<Node> items(@Nullable Node node) {
    if (node instanceof Node.Sequence sequence) {
      return sequence.items();
    }
    return node == null || node.isNull() ? List.of() : List.of(node);
  }

  private List<Path> paths(@Nullable Node node, Path folder) {
    List<Path> paths = new ArrayList<>();
    for (Node item : items(node)) {
      try {
        if (item instanceof Node.Scalar scalar) {
          paths.add(folder.resolve(scalar.text()).normalize());
        }
      } catch (InvalidPathException e) {
        problems.note(item.position(), "not used for import roots: this is not a path");
      }
    }
    return paths;
  }
}
