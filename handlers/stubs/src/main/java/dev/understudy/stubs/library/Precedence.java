package dev.understudy.stubs.library;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.reading.StubFile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lets a person's stub win over a recording of the same request, whatever their files are called.
 */
final class Precedence {
  private Precedence() {}

  static List<Stub> of(List<Stub> stubs, List<StubFile> files) {
    Set<String> recordings = StubFile.uneditedRecordings(files);
    Map<Boolean, List<Stub>> byOrigin =
        stubs.stream()
            .collect(
                Collectors.partitioningBy(
                    stub -> recordings.contains(stub.info().position().file())));
    List<Stub> recorded = requireNonNull(byOrigin.get(true));
    Set<Methods> methods = recorded.stream().map(Stub::target).collect(toSet());
    Set<String> written =
        requireNonNull(byOrigin.get(false)).stream()
            .filter(stub -> methods.contains(stub.target()))
            .map(Precedence::conditions)
            .collect(toSet());
    Set<StubStatus> beaten =
        recorded.stream()
            .filter(stub -> !written.isEmpty() && written.contains(conditions(stub)))
            .map(Stub::status)
            .collect(toSet());
    return beaten.isEmpty()
        ? stubs
        : new ArrayList<>(
            stubs.stream()
                .sorted(Comparator.comparing(stub -> beaten.contains(stub.status())))
                .toList());
  }

  private static String conditions(Stub stub) {
    Node.Mapping keys = stub.info().body();
    return stub.info().method()
        + stub.moment()
        + Stream.of("when", "whenSequence", "if")
            .map(key -> Documents.toJson(Nodes.sortKeys(Nodes.from(keys.get(key)))))
            .toList();
  }
}
