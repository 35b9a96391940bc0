package dev.understudy.imports.wiremock;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.common.Sections;
import dev.understudy.stubs.internal.match.Subject;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a mapping asks of a call to one method. */
final class WireConditions {
  final MethodDescriptor method;

  private final PretendBodies bodies;
  private final List<Node> bodyPatterns;
  private final Map<String, Node> headers = new LinkedHashMap<>();

  WireConditions(WireMapping mapping, MethodDescriptor method, PretendBodies bodies) {
    this.method = method;
    this.bodies = bodies;
    bodyPatterns = Sections.list(mapping.request(), "bodyPatterns");
    Sections.mapping(mapping.request(), "headers")
        .entries()
        .forEach(entry -> headers.put(entry.key().text().toLowerCase(Locale.ROOT), entry.value()));
    Node.Mapping login =
        Sections.section(
            mapping.request(), "basicAuthCredentials", List.of("username", "password"));
    if (!login.entries().isEmpty()) {
      headers.put(
          "authorization",
          Nodes.from(
              Map.of(
                  "equalTo",
                  "Basic "
                      + Base64.getEncoder()
                          .encodeToString(
                              (Sections.text(login, "username", "")
                                      + ":"
                                      + Sections.text(login, "password", ""))
                                  .getBytes(UTF_8))),
              login.position()));
    }
  }

  /** The keys of our stubs that say the same. For reading, they take a header to have one value. */
  Fitting keys(boolean forReading) {
    Fitting body =
        Fitting.all(
            bodyPatterns.stream()
                .map(new WirePatterns(method.getInputType(), bodies.schema)::body)
                .toList());
    List<Fitting> parts = new ArrayList<>();
    parts.add(
        method.isClientStreaming()
            ? Fitting.all(
                    List.of(body, body.pattern() == null ? Fitting.of(Map.of()) : Fitting.ANYTHING))
                .under("whenAny")
            : body.pattern() == null ? body : body.under("when"));
    headers.forEach(
        (name, matcher) -> {
          Fitting value =
              MetadataValues.isBinary(name)
                  ? Fitting.ANYTHING.leaving(matcher, "a binary header")
                  : WirePatterns.text(matcher, Fitting::text, true);
          if (!forReading && !WireValues.kindOf(matcher).equals("absent")) {
            value =
                (WireValues.kindOf(matcher).equals("equalTo") ? value : Fitting.ANYTHING)
                    .leaving(matcher, "the last value of a header");
          }
          parts.add(value.pattern() == null ? value : value.under(name).under("whenMetadata"));
        });
    return Fitting.all(parts);
  }

  /**
   * WireMock's own verdict, for what our patterns leave open. No library is loaded for the rest.
   */
  Predicate<Subject> verdict() {
    WirePatterns patterns = new WirePatterns(method.getInputType(), bodies.schema);
    boolean isOpen =
        bodyPatterns.stream().anyMatch(matcher -> patterns.body(matcher).gap() != null);
    List<WireValues.Test> ofBody =
        isOpen ? bodyPatterns.stream().map(WireValues::read).toList() : List.of();
    Map<String, WireValues.Test> ofHeaders =
        ImmutableMap.copyOf(Maps.transformValues(headers, WireValues::read));
    return call ->
        ofHeaders.entrySet().stream()
                .allMatch(
                    header ->
                        header
                            .getValue()
                            .test(PretendBodies.header(call.metadata(), header.getKey())))
            && (method.isClientStreaming()
                    ? call.requests().stream()
                    : Stream.ofNullable(call.request()))
                .anyMatch(
                    request -> ofBody.stream().allMatch(test -> test.test(bodies.body(request))));
  }
}
