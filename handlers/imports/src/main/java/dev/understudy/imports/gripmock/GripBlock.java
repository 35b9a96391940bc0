package dev.understudy.imports.gripmock;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.imports.go.GoTemplate;
import dev.understudy.imports.go.GoValues;
import dev.understudy.input.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A matcher of one request, or of the headers: all its checks, and one of its alternatives. */
record GripBlock(Node place, List<Check> checks, boolean unordered, List<GripBlock> anyOf) {
  private static final List<String> PLAIN_KEYS =
      List.of("equals", "contains", "matches", "glob", "ignoreArrayOrder");
  private static final List<String> KEYS =
      Stream.concat(PLAIN_KEYS.stream(), Stream.of("anyOf")).toList();

  /** One top-level key, compared in one way. */
  record Check(GripWay way, Node.Scalar key, Node written, Object expected) {
    @Nullable Object valueIn(Map<String, Object> view) {
      return view.get(way.spelling(key.text(), view::containsKey));
    }
  }

  static GripBlock read(Node.Mapping stub, String key, Problems remarks) {
    return of(Sections.mapping(stub, key), key.equals("headers"), true, remarks);
  }

  static GripBlock of(Node node, boolean ofHeaders, boolean isOuter, Problems remarks) {
    Node.Mapping block = Sections.checkKeys(node, "a matcher", isOuter ? KEYS : PLAIN_KEYS);
    List<Check> checks = new ArrayList<>();
    for (GripWay way : GripWay.values()) {
      for (Node.Entry entry : Sections.mapping(block, way.key()).entries()) {
        Node.Scalar key = entry.key();
        checks.add(
            new Check(
                way,
                ofHeaders
                    ? new Node.Scalar(
                        key.position(), key.text().toLowerCase(Locale.ROOT), key.kind())
                    : key,
                entry.value(),
                GoValues.of(entry.value())));
        Nodes.mapScalars(
            entry.value(),
            text -> {
              if (way == GripWay.MATCHES && GripWay.compiled(text.text()) == null) {
                remarks.warn(
                    text.position(),
                    "this is no regular expression of RE2's, so it matches only this very text");
              } else if (GoTemplate.isIn(text.text())) {
                remarks.warn(
                    text.position(),
                    "a matcher runs no template on a call, so this matches only this very text");
              }
              return text;
            });
      }
    }
    return new GripBlock(
        block,
        checks,
        Sections.isOn(block, "ignoreArrayOrder"),
        Sections.list(block, "anyOf").stream()
            .map(choice -> of(choice, ofHeaders, false, remarks))
            .toList());
  }

  boolean isEmpty() {
    return checks.isEmpty() && anyOf.isEmpty();
  }

  /** Whether it has no alternatives, and compares only by {@code equals}. */
  boolean isExact() {
    return anyOf.isEmpty() && checks.stream().allMatch(check -> check.way() == GripWay.EQUALS);
  }

  /** Its own checks, and those of every alternative. */
  Stream<Check> allChecks() {
    return Stream.concat(checks.stream(), anyOf.stream().flatMap(GripBlock::allChecks));
  }

  boolean matches(Map<String, Object> view) {
    return checks.stream().allMatch(check -> passes(check, view))
        && (anyOf.isEmpty() || anyOf.stream().anyMatch(choice -> choice.matches(view)));
  }

  boolean passes(Check check, Map<String, Object> view) {
    return check.way().holds(check.expected(), check.valueIn(view), ignoresOrder(check));
  }

  /** A list inside a top-level message keeps its order. */
  boolean ignoresOrder(Check check) {
    return unordered && check.expected() instanceof List;
  }

  /** As a bidirectional call reads it. */
  GripBlock forBidi(Problems remarks) {
    Stream.concat(
            checks.stream().filter(check -> check.way() == GripWay.GLOB).map(Check::key),
            checks.stream()
                .filter(check -> check.way() == GripWay.EQUALS && ignoresOrder(check))
                .map(Check::key))
        .forEach(
            key ->
                remarks.warn(
                    key.position(),
                    "on a bidirectional call, GripMock does not apply \"glob\" or \"ignoreArrayOrder\", nor do we"));
    return new GripBlock(
        place,
        checks.stream().filter(check -> check.way() != GripWay.GLOB).toList(),
        false,
        anyOf.stream().map(choice -> choice.forBidi(remarks)).toList());
  }

  /** As a client stream reads one of several. */
  GripBlock withoutAlternatives(Problems remarks) {
    if (!anyOf.isEmpty()) {
      remarks.warn(
          anyOf.get(0).place().position(),
          "in one of several \"inputs\", GripMock does not apply \"anyOf\", nor do we");
    }
    return new GripBlock(place, checks, unordered, List.of());
  }
}
