package dev.understudy.imports.wiremock;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.stubs.model.Stub;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One mapping, whose keys are all known. */
record WireMapping(Node.Mapping written, Node.Mapping request, Node.Mapping response) {
  private static final List<String> KEYS =
      List.of(
          "id",
          "uuid",
          "name",
          "priority",
          "request",
          "response",
          "scenarioName",
          "requiredScenarioState",
          "newScenarioState",
          "persistent",
          "metadata",
          "insertionIndex",
          "postServeActions",
          "serveEventListeners",
          "$schema");
  private static final List<String> REQUEST_KEYS =
      Stream.concat(
              WireUrl.KEYS.stream(),
              Stream.of(
                  "method",
                  "pathParameters",
                  "headers",
                  "bodyPatterns",
                  "queryParameters",
                  "cookies",
                  "formParameters",
                  "basicAuthCredentials",
                  "customMatcher"))
          .toList();
  private static final List<String> RESPONSE_KEYS =
      List.of(
          "status",
          "statusMessage",
          "headers",
          "body",
          "jsonBody",
          "base64Body",
          "bodyFileName",
          "fixedDelayMilliseconds",
          "delayDistribution",
          "chunkedDribbleDelay",
          "fault",
          "transformers",
          "transformerParameters",
          "proxyBaseUrl",
          "fromConfiguredStub");

  /** Throws {@link InvalidInputException} if it is broken, or asks for what we cannot do. */
  static WireMapping read(Node node, Problems remarks) {
    Node.Mapping mapping = Sections.checkKeys(node, "a mapping", KEYS);
    WireMapping read =
        new WireMapping(
            mapping,
            Sections.section(mapping, "request", REQUEST_KEYS),
            Sections.section(mapping, "response", RESPONSE_KEYS));
    refuse(read.request, "customMatcher", "a custom matcher is Java code, which we cannot run");
    refuse(read.response, "proxyBaseUrl", "a mapping cannot forward a call; use --proxy");
    for (String key : List.of("postServeActions", "serveEventListeners")) {
      Node actions = Sections.given(mapping, key);
      if (actions != null && Documents.toJson(actions).length() > 2) {
        remarks.warn(actions.position(), "\"" + key + "\" are not carried out");
      }
    }
    return read;
  }

  private static void refuse(Node owner, String key, String why) {
    Node value = Sections.given(owner, key);
    if (value != null) {
      throw new InvalidInputException(value.position(), why);
    }
  }

  /** Our keys for when it plays: its scenario, and the close of a bidirectional call. */
  Map<String, Object> moment(MethodDescriptor method) {
    Map<String, String> scenario = new LinkedHashMap<>();
    scenario.put("name", Sections.text(written, "scenarioName", ""));
    ImmutableMap.of("from", "requiredScenarioState", "to", "newScenarioState")
        .forEach(
            (ours, theirs) -> {
              String state = Sections.text(written, theirs, "");
              // Our name for the first state is free for any other there.
              if (!state.isEmpty()) {
                scenario.put(
                    ours,
                    state.equals("Started")
                        ? Stub.Scenario.START
                        : state.equals(Stub.Scenario.START) ? "(start)" : state);
              }
            });
    if (scenario.size() > 1 && scenario.containsValue("")) {
      throw new InvalidInputException(
          written.position(), "a scenario's state needs a \"scenarioName\"");
    }
    Map<String, Object> keys = new LinkedHashMap<>();
    if (scenario.size() > 1) {
      keys.put("scenario", scenario);
    }
    if (method.isClientStreaming() && method.isServerStreaming()) {
      keys.put("onClose", true);
    }
    return keys;
  }
}
