package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableMap;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Documents;
import dev.understudy.document.Durations;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.CelText;
import dev.understudy.imports.common.Convertible;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.go.GoTemplate;
import dev.understudy.imports.go.GoValues;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Writes one stub in our format. */
final class GripConversion {
  private final GripConditions conditions;
  private final GripStub stub;

  private GripConversion(GripConditions conditions) {
    this.conditions = conditions;
    this.stub = conditions.stub;
  }

  static List<Convertible.Written> of(List<Stub> stubs, Schema schema, Problems problems) {
    List<Convertible.Written> all = new ArrayList<>();
    GripOrder.of(stubs, problems)
        .forEach(
            stub ->
                all.addAll(
                    Convertible.attempt(
                        stub,
                        schema,
                        problems,
                        new GripConversion(GripMock.Kept.of(stub).conditions())::write)));
    boolean takesAll =
        all.stream()
            .anyMatch(
                written ->
                    Stream.of("when", "whenAny", "whenSequence", "whenMetadata", "if", "times")
                        .allMatch(key -> Nodes.get(written.keys(), key) == null));
    if (!all.isEmpty()
        && !takesAll
        && !GripConditions.isHealth(requireNonNull(stubs.get(0).target().method()))) {
      all.add(
          new Convertible.Written(
              "As GripMock answers the rest. Without this, they go on to a proxy or to fake data.",
              Nodes.from(
                  Map.of(
                      "error",
                      ImmutableMap.of(
                          "code", "NOT_FOUND", "message", "no stub matches this call")))));
    }
    return all;
  }

  private List<Map<String, Object>> write() {
    if (!stub.effects().isEmpty()) {
      throw new InvalidInputException(
          stub.effects().get(0).position(),
          "our stubs have no effects; use a scenario, or a script");
    }
    Map<String, Object> shared =
        Convertible.exactly(Fitting.all(List.of(conditions.keys(true), GripMock.ofSession(stub))));
    List<String> tests =
        stub.headers().anyOf().isEmpty()
            ? List.of()
            : List.of(
                stub.headers().anyOf().stream()
                    .map(GripConversion::inCel)
                    .collect(joining(" || ", "(", ")")));
    List<GripPlay> plays = GripPlay.of(conditions, new Problems());
    boolean isScripted =
        conditions.isBidi()
            && stub.inputs() != null
            && plays.size() > 1
            && !plays.get(0).beats().equals(plays.get(1).beats());
    if (isScripted && (stub.times() > 0 || Documents.toJson(stub.output()).contains(".Attempt"))) {
      throw new InvalidInputException(
          stub.written().position(),
          "it becomes a stub for each message, and those cannot share a count");
    }
    List<Map<String, Object>> written = new ArrayList<>();
    for (int i = 0; i < (isScripted ? plays.size() - 1 : 1); i++) {
      Map<String, Object> keys = new LinkedHashMap<>(shared);
      List<String> all =
          Stream.concat(
                  tests.stream(),
                  isScripted ? Stream.of("size(requests) == " + (i + 1)) : Stream.empty())
              .toList();
      if (!all.isEmpty()) {
        keys.put("if", CelText.bare(String.join(" && ", all)));
      }
      if (stub.times() > 0) {
        keys.put("times", stub.times());
      }
      addAnswer(plays.get(i), keys);
      written.add(keys);
    }
    return written;
  }

  private static String inCel(GripBlock headers) {
    return headers.checks().isEmpty()
        ? "true"
        : headers.checks().stream()
            .map(
                check -> {
                  String name = CelText.quote(check.key().text());
                  String text = GoValues.print(check.expected());
                  return GripPatterns.ofHeaders(
                                  new GripBlock(headers.place(), List.of(check), false, List.of()),
                                  true)
                              .never()
                          != null
                      ? "false"
                      : name
                          + " in metadata && metadata["
                          + name
                          + "]"
                          + switch (check.way()) {
                            case EQUALS, CONTAINS -> " == " + CelText.quote(text);
                            case MATCHES -> ".matches(" + CelText.quote(text) + ")";
                            case GLOB ->
                                ".matches(" + CelText.quote(GripWay.regexOfGlob(text)) + ")";
                          };
                })
            .collect(joining(" && "));
  }

  private void addAnswer(GripPlay play, Map<String, Object> keys) {
    if (play.delay() != null) {
      keys.put("delay", delay(play.delay(), 0));
    }
    for (String key : play.isFirst() ? List.of("headers", "trailers") : List.of("trailers")) {
      Map<String, Object> metadata = new LinkedHashMap<>();
      GripPlay.metadata(stub, key, new Problems())
          .forEach(entry -> metadata.put(entry.key().text(), header(entry)));
      if (!metadata.isEmpty()) {
        keys.put(key, metadata);
      }
    }
    List<Map<String, Object>> steps = new ArrayList<>();
    for (GripPlay.Beat beat : play.beats()) {
      Map<String, Object> step = new LinkedHashMap<>();
      if (beat.delay() != null) {
        step.put("delay", delay(beat.delay(), beat.index()));
      }
      if (beat.message() != null) {
        step.put("reply", beat.message().isNull() ? Map.of() : value(beat.message(), beat.index()));
      }
      if (!step.isEmpty()) {
        steps.add(step);
      }
    }
    if (steps.size() == 1 && steps.get(0).keySet().equals(Set.of("reply"))) {
      keys.putAll(steps.get(0));
    } else if (!steps.isEmpty() || play.failure() == null) {
      keys.put("stream", steps);
    }
    GripPlay.Failure failure = play.failure();
    if (failure != null) {
      Map<String, Object> error = new LinkedHashMap<>(Map.of("code", failure.code().name()));
      if (failure.message() != null) {
        error.put("message", value(failure.message(), 0));
      }
      if (!failure.details().isEmpty()) {
        error.put("details", failure.details().stream().map(CelText::escaped).toList());
      }
      keys.put("error", error.size() == 1 ? failure.code().name() : error);
    }
  }

  private Object header(Node.Entry entry) {
    String name = entry.key().text().toLowerCase(Locale.ROOT);
    String text = Nodes.asText(entry.value(), name);
    if (GoTemplate.isIn(text) && (MetadataValues.isBinary(name) || text.contains(";"))) {
      throw new InvalidInputException(
          entry.value().position(), "this header is a template, and binary or repeated");
    }
    List<Node> values =
        GripPlay.values(name, text).stream()
            .map(part -> value(Nodes.from(part, entry.value().position()), 0))
            .toList();
    return values.size() == 1 ? values.get(0) : values;
  }

  private Object delay(Node written, int index) {
    return GoValues.of(written) instanceof GoValues.Digits
        ? Durations.format(GripPlay.duration(written))
        : value(written, index);
  }

  private Node value(Node written, int index) {
    if (written instanceof Node.Scalar text && GoTemplate.isIn(text.text())) {
      return Nodes.from(
          new GoTemplate(text.text(), text.position(), name -> random -> name)
              .toCel(GripTemplates.inCel(conditions, index))
              .replaceFirst("^\\$\\{'([\\w.]+\\.\\.[\\w.]+)'}$", "$1"));
    }
    return written instanceof Node.Scalar
        ? CelText.escaped(written)
        : CelText.withKeysEscaped(Nodes.mapValues(written, inner -> value(inner, index)));
  }
}
