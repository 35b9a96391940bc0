package dev.understudy.proxy;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import java.util.List;
import java.util.Map;

/**
 * One call, with its messages and metadata as a stub file writes them.
 *
 * @param repliesBefore for each request, how many replies came before it
 * @param ending the {@code error} or {@code hold} of the last stub, if it needs one
 */
record PrintedCall(
    List<Message> requests,
    List<Integer> repliesBefore,
    List<Message> replies,
    Map<String, Node> headers,
    Map<String, Node> trailers,
    Map<String, Node> ending) {

  /** A message, and the text by which it is compared with others. */
  record Message(Node node, String identity) {
    Message(Node node) {
      this(node, identityOf(node));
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
    return exact(
        Nodes.from(requests.subList(0, requestCount).stream().map(Message::node).toList()));
  }

  static Node exact(Node message) {
    return Nodes.from(Map.of("$exact", message));
  }
}
