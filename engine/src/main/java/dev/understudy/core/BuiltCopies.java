package dev.understudy.core;

import static java.util.stream.Collectors.toSet;

import dev.understudy.document.Documents;
import dev.understudy.input.InputFiles;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the stubs and scripts in build output that are copies, and so may be stale. */
final class BuiltCopies {
  private static final Pattern METHOD_KEY = Pattern.compile("\\b([A-Z]\\w*+)[\"']?\\s?[:(]");

  private BuiltCopies() {}

  /** A build copies stubs and scripts under their own names. The schema sees to its own files. */
  static List<InputFiles.Entry> without(List<InputFiles.Entry> files, Problems problems) {
    Map<Path, Path> sources = new HashMap<>();
    files.stream()
        .filter(file -> !file.built() && !file.kind().holdsSchema())
        .forEach(file -> sources.putIfAbsent(file.path().getFileName(), file.path()));
    List<InputFiles.Entry> kept = new ArrayList<>();
    for (InputFiles.Entry file : files) {
      Path source = file.built() ? sources.get(file.path().getFileName()) : null;
      if (source == null || answerOtherMethods(file.path(), source)) {
        kept.add(file);
      } else {
        problems.passOver(
            PassedOver.COPY,
            Position.of(file.path().toString()),
            "passed over, as it is build output, and " + source + " has its name");
      }
    }
    return kept;
  }

  /** Two files called stubs.yaml need not be copies. */
  private static boolean answerOtherMethods(Path one, Path other) {
    Set<String> names = methodNames(one);
    return !names.isEmpty() && Collections.disjoint(names, methodNames(other));
  }

  private static Set<String> methodNames(Path file) {
    return METHOD_KEY
        .matcher(SourceText.peek(file, Documents.MAX_BYTES))
        .results()
        .map(key -> key.group(1))
        .collect(toSet());
  }
}
