package dev.understudy.stubs.reading;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Moment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks that a stub's keys exist, and suit its methods and each other. */
final class StubKeys {
  /** What other mock servers call some of our keys. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "request",
          "when",
          "input",
          "when",
          "match",
          "when",
          "metadata",
          "whenMetadata",
          "response",
          "reply",
          "output",
          "reply",
          "return",
          "reply");

  private static final List<String> ON_REQUESTS = List.of("when", "whenAny", "whenSequence");
  private static final Map<String, Moment> MOMENTS =
      ImmutableMap.of("onOpen", Moment.OPEN, "early", Moment.EARLY, "onClose", Moment.CLOSE);

  private StubKeys() {}

  static void check(
      Node.Mapping stub, String what, List<String> allowed, Methods target, Problems problems) {
    MethodDescriptor method = target.method();
    List<Node.Entry> others = new ArrayList<>();
    for (Node.Entry entry : stub.entries()) {
      String key = entry.key().text();
      Position position = entry.key().position();
      if (allowed.contains(key)) {
        if (method == null && needsOneMethod(entry)) {
          problems.add(
              position,
              "\""
                  + key
                  + "\" does not suit every method; a wildcard can use metadata, counts, errors, delays, faults and \"fake\"");
        }
      } else if (method != null && method.getOutputType().findFieldByName(key) != null) {
        problems.add(
            position,
            "\"%s\" is a field of %s, not a key of %s; put it under \"reply\""
                .formatted(key, method.getOutputType().getName(), what));
      } else if (StubSource.KEYS.contains(key)) {
        problems.add(position, "\"" + key + "\" is for the whole stub; put it beside \"sequence\"");
      } else if (SYNONYMS.containsKey(key)) {
        problems.add(
            position,
            "no key \"%s\" in %s; did you mean \"%s\"?".formatted(key, what, SYNONYMS.get(key)));
      } else {
        others.add(entry);
      }
    }
    Nodes.checkKeys(new Node.Mapping(stub.position(), others), what, allowed, problems);
  }

  static Moment moment(Node.Mapping stub, @Nullable MethodDescriptor method) {
    if (method == null) {
      return Moment.REQUEST;
    }
    Node sequence = stub.get("whenSequence");
    if (sequence != null && !method.isClientStreaming()) {
      throw new InvalidInputException(
          sequence.position(), method.getName() + " takes one request, not a stream; use \"when\"");
    }
    String chosen = null;
    for (String key : MOMENTS.keySet()) {
      Node node = stub.get(key);
      if (node != null && Nodes.asBoolean(node, key)) {
        String unsuited =
            chosen != null
                ? "\"" + chosen + "\" and \"" + key + "\" are two moments to play; keep one"
                : unsuited(key, method);
        if (unsuited != null) {
          throw new InvalidInputException(node.position(), unsuited);
        }
        chosen = key;
      }
    }
    return MOMENTS.getOrDefault(requireNonNullElse(chosen, ""), Moment.REQUEST);
  }

  static boolean looksAtRequests(Node.Mapping stub, Set<String> variables) {
    return ON_REQUESTS.stream().anyMatch(key -> stub.get(key) != null)
        || variables.contains("request")
        || variables.contains("requests");
  }

  private static @Nullable String unsuited(String key, MethodDescriptor method) {
    if (!method.isClientStreaming()) {
      return "\""
          + key
          + "\" is for a stream of requests, and "
          + method.getName()
          + " takes one; remove it";
    }
    if (key.equals("early") && method.isServerStreaming()) {
      return "a bidirectional call is matched on each message already; remove \"early\"";
    }
    return key.equals("onClose") && !method.isServerStreaming()
        ? "a client stream is matched when the client has finished already; remove \"onClose\""
        : null;
  }

  private static boolean needsOneMethod(Node.Entry entry) {
    String key = entry.key().text();
    if (key.equals("reply") || key.equals("when")) {
      return !entry.value().isNull()
          && !(entry.value() instanceof Node.Mapping fields && fields.entries().isEmpty());
    }
    return ON_REQUESTS.contains(key)
        || MOMENTS.containsKey(key)
        || key.equals("stream")
        || key.equals("hold");
  }
}
