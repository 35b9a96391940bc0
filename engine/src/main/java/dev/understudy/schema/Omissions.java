package dev.understudy.schema;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Token;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Says what a lenient load has left out of its files. */
final class Omissions {
  private static final int MAX_NAMED = 10;

  private Omissions() {}

  static void warnOf(List<FileDecl> files, Problems problems) {
    Map<String, Position> options = new LinkedHashMap<>();
    for (FileDecl file : files) {
      for (Token name : requireNonNullElse(file.strayOptions, List.<Token>of())) {
        options.putIfAbsent(
            "(" + name.text() + ")", new Position(file.label(), name.line(), name.column()));
      }
    }
    if (!options.isEmpty()) {
      problems.warn(
          options.values().iterator().next(),
          "dropped options that no import declares: "
              + Words.list(List.copyOf(options.keySet()), MAX_NAMED)
              + "; check their spelling, and import their files");
    }
    List<String> gaps = files.stream().flatMap(file -> file.gaps.keySet().stream()).toList();
    warn(
        gaps.stream().filter(name -> !name.contains("/")).toList(),
        "field",
        "can only pass as unknown data",
        problems);
    warn(
        gaps.stream().filter(name -> name.contains("/")).toList(),
        "method",
        "cannot be served",
        problems);
  }

  private static void warn(List<String> names, String noun, String fate, Problems problems) {
    if (!names.isEmpty()) {
      problems.warn(
          Position.of(""),
          "for want of imports, %s %s: %s"
              .formatted(Words.count(names.size(), noun), fate, Words.list(names, MAX_NAMED)));
    }
  }
}
