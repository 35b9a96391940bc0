package dev.understudy.proxy;

import dev.understudy.document.Node;
import java.util.List;
import java.util.Map;

/**
 * One call, in the words of a stub file.
 *
 * @param repliesBefore for each request, how many replies came before it
 * @param ending the {@code error} or {@code hold} of the last stub, if it needs one
 */
record Take(
    List<Written> requests,
    List<Integer> repliesBefore,
    List<Written> replies,
    Map<String, Node> headers,
    Map<String, Node> trailers,
    Map<String, Node> ending) {

  /** A message, and the text by which it is compared with others. */
  record Written(Node node, String identity) {
    Written(Node node) {
      this(node, Tree.identity(node));
    }
  }

  List<String> requestIdentities() {
    return requests.stream().map(Written::identity).toList();
  }

  /** A matcher for just these requests. Inside {@code $exact}, no key is an operator. */
  Node exactly(int requestCount) {
    return exact(Tree.of(requests.subList(0, requestCount).stream().map(Written::node).toList()));
  }

  static Node exact(Node message) {
    return Tree.of(Map.of("$exact", message));
  }
}
