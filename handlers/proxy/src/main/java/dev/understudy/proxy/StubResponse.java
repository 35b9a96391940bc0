package dev.understudy.proxy;

import com.google.common.collect.Maps;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What one stub sends: headers, replies, trailers and how it ends the call. */
record StubResponse(
    Map<String, Node> headers,
    List<PrintedCall.Message> replies,
    Map<String, Node> trailers,
    Map<String, Node> ending) {
  /** HTTP proxies add these, and they would make every response differ from the one before. */
  private static final Set<String> CLOCKS = Set.of("date", "x-envoy-upstream-service-time");

  boolean isEmpty() {
    return headers.isEmpty() && replies.isEmpty() && trailers.isEmpty() && ending.isEmpty();
  }

  /** Equal for responses that count as repeats. */
  String identity() {
    return RecordingFolder.digest(
        PrintedCall.identityOf(Nodes.from(List.of(steady(headers), steady(trailers), ending)))
            + replies.stream().map(PrintedCall.Message::identity).toList());
  }

  /** Adds its keys to a stub. */
  void addTo(Map<String, Object> stub, boolean streaming) {
    if (!headers.isEmpty()) {
      stub.put("headers", headers);
    }
    if (streaming) {
      stub.put("stream", replies.stream().map(reply -> Map.of("reply", reply.node())).toList());
    } else if (!replies.isEmpty()) {
      stub.put("reply", replies.get(0).node());
    }
    stub.putAll(ending);
    if (!trailers.isEmpty()) {
      stub.put("trailers", trailers);
    }
  }

  private static Map<String, Node> steady(Map<String, Node> metadata) {
    return Maps.filterKeys(metadata, name -> !CLOCKS.contains(name));
  }
}
