package dev.understudy.proxy;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.stubs.reading.RecordingText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one stub sends: headers, replies, trailers and how it ends the call. */
record StubResponse(
    Map<String, Node> headers,
    List<PrintedCall.Message> replies,
    Map<String, Node> trailers,
    Map<String, Node> ending,
    @Nullable Node pause) {
  /** HTTP proxies add these, and they would make every response differ from the one before. */
  private static final Set<String> CLOCKS = Set.of("date", "x-envoy-upstream-service-time");

  StubResponse(
      Map<String, Node> headers,
      List<PrintedCall.Message> replies,
      Map<String, Node> trailers,
      Map<String, Node> ending) {
    this(headers, replies, trailers, ending, null);
  }

  boolean isEmpty() {
    return headers.isEmpty() && replies.isEmpty() && trailers.isEmpty() && ending.isEmpty();
  }

  /** Equal for responses that count as repeats. */
  String identity() {
    return RecordingText.digest(
        PrintedCall.identityOf(Nodes.from(List.of(steady(headers), steady(trailers), ending)))
            + replies.stream().map(PrintedCall.Message::identity).toList());
  }

  /** Adds its keys to a stub. */
  void addTo(Map<String, Object> stub, boolean streaming) {
    if (!headers.isEmpty()) {
      stub.put("headers", headers);
    }
    if (streaming) {
      stub.put(
          "stream",
          Stream.concat(
                  replies.stream()
                      .map(
                          reply ->
                              reply.delay() == null
                                  ? Map.of("reply", reply.node())
                                  : ImmutableMap.of("delay", reply.delay(), "reply", reply.node())),
                  Stream.ofNullable(pause).map(last -> Map.of("delay", last)))
              .toList());
    } else {
      Optional.ofNullable(replies.isEmpty() ? pause : replies.get(0).delay())
          .ifPresent(delay -> stub.put("delay", delay));
      replies.forEach(reply -> stub.put("reply", reply.node()));
    }
    stub.putAll(ending);
    if (!trailers.isEmpty()) {
      stub.put("trailers", trailers);
    }
  }

  /**
   * Tells {@code understudy contract} what it cannot check, and any requests that the stub's
   * conditions do not give.
   */
  void addTerms(
      Map<String, Object> stub, List<PrintedCall.Message> requests, boolean listsRequests) {
    Map<String, Object> terms = new LinkedHashMap<>();
    if (listsRequests) {
      terms.put("request", requests.stream().map(PrintedCall.Message::node).toList());
    }
    List<String> masked = PrintedCall.freeIn(replies);
    if (!masked.isEmpty()) {
      terms.put("ignore", masked);
    }
    if (masked.contains("") || requests.stream().anyMatch(PrintedCall.Message::isMasked)) {
      stub.put("contract", false);
    } else if (!terms.isEmpty()) {
      stub.put("contract", terms);
    }
  }

  private static Map<String, Node> steady(Map<String, Node> metadata) {
    return Maps.filterKeys(metadata, name -> !CLOCKS.contains(name));
  }
}
