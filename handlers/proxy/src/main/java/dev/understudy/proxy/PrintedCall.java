package dev.understudy.proxy;

import com.google.common.collect.ImmutableMap;
import dev.understudy.document.Documents;
import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One call, with its messages and metadata as a stub file writes them.
 *
 * @param repliesBefore for each request, how many replies came before it
 * @param repliesBeforeClose how many came before the client had finished; -1 if the server ended
 *     the call first
 * @param ending the {@code error} or {@code hold} of the last stub, if it needs one
 * @param pause from the last message to the end, if that is kept
 */
record PrintedCall(
    List<Message> requests,
    List<Integer> repliesBefore,
    int repliesBeforeClose,
    List<Message> replies,
    Map<String, Node> headers,
    Map<String, Node> trailers,
    Map<String, Node> ending,
    @Nullable Node pause) {
  /**
   * A message, and the text by which it is compared with others.
   *
   * @param free the paths that are not compared, since they are ignored or masked
   * @param isMasked whether it is no longer what was sent
   */
  record Message(
      Node node, List<String> free, boolean isMasked, @Nullable Node delay, String identity) {
    Message(Node node, List<String> free, boolean isMasked, @Nullable Node delay) {
      this(node, free, isMasked, delay, identityOf(FieldPaths.put(node, free, null)));
    }

    Message(Node node) {
      this(node, List.of(), false, null);
    }
  }

  /** Equal for equal values, whatever the order of their maps, which many servers shuffle. */
  static String identityOf(Node node) {
    return Documents.toJson(Nodes.sortKeys(node));
  }

  List<String> requestIdentities() {
    return requests.stream().map(Message::identity).toList();
  }

  /** A matcher for just these requests. Inside {@code $exact}, no key is an operator. */
  Node exactly(int requestCount) {
    List<Message> first = requests.subList(0, requestCount);
    return exact(Nodes.from(first.stream().map(Message::node).toList()), freeIn(first));
  }

  static Node exact(Message request) {
    return exact(request.node(), request.free());
  }

  static Node exact(Node value, List<String> free) {
    return Nodes.from(
        free.isEmpty()
            ? Map.of("$exact", value)
            : ImmutableMap.of("$exact", value, "$ignore", free));
  }

  static List<String> freeIn(List<Message> messages) {
    return messages.stream().flatMap(message -> message.free().stream()).distinct().toList();
  }
}
