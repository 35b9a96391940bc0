package dev.understudy.imports;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Convertible;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.playing.StubSet;
import dev.understudy.stubs.reading.Dialect;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Lays converted stubs out as files, one for each service, in which their order is that of choice.
 */
final class ConvertedFiles {
  private ConvertedFiles() {}

  static Map<String, String> of(StubSet set, List<Convertible> dialects, Problems problems) {
    long broken =
        problems.warnings().stream()
            .filter(warning -> warning.message().endsWith(Dialect.LEFT_OUT))
            .map(Problem::position)
            .distinct()
            .count();
    if (broken > 0) {
      problems.add(
          Position.of(""),
          "not converted: the stubs that are left out, in "
              + Words.count(broken, "warning")
              + " above");
    }
    Map<MethodDescriptor, List<Stub>> byMethod = new LinkedHashMap<>();
    set.inForce().stream()
        .filter(stub -> stub.foreign() != null)
        .forEach(
            stub ->
                byMethod
                    .computeIfAbsent(
                        requireNonNull(stub.target().method()), unused -> new ArrayList<>())
                    .add(stub));
    Map<String, String> files = new TreeMap<>();
    byMethod.forEach(
        (method, stubs) -> {
          StringBuilder text = new StringBuilder();
          for (Convertible dialect : dialects) {
            List<Stub> own =
                stubs.stream()
                    .filter(stub -> requireNonNull(stub.foreign()).dialect().equals(dialect.key()))
                    .toList();
            for (Convertible.Written stub :
                own.isEmpty()
                    ? List.<Convertible.Written>of()
                    : dialect.convert(own, set.schema, problems)) {
              text.append("  # ").append(Words.printable(stub.comment())).append('\n');
              text.append(
                  Documents.toYaml(Nodes.from(Map.of("method", List.of(stub.keys()))))
                      .replaceFirst(".*\n", ""));
            }
          }
          if (!text.isEmpty()) {
            files.merge(
                method.getService().getFullName() + ".yaml",
                Schema.nameOf(method) + ":\n" + text,
                (before, more) -> before + "\n" + more);
          }
        });
    return files;
  }
}
