package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.SourceText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gets the calls back out of a file that {@link Dialogues} wrote, so that more can join them. */
final class DialogueReader {
  private DialogueReader() {}

  static List<Take> read(String method, String text) {
    Node file = Documents.parseOne(new SourceText(method, text));
    List<Node> stubs = Tree.items(Tree.get(file, method));
    List<Take> takes = new ArrayList<>();
    for (Node call : Tree.items(Tree.get(file, Dialogues.CALLS))) {
      List<Node> played =
          numbers(call, Dialogues.STUBS).stream().map(number -> stubs.get(number - 1)).toList();
      takes.add(take(played, numbers(call, Dialogues.REPLIES_BEFORE)));
    }
    return takes;
  }

  private static List<Integer> numbers(Node call, String key) {
    String text = Nodes.asText(requireNonNull(Tree.get(call, key)), key);
    return Splitter.on(' ').omitEmptyStrings().splitToList(text).stream()
        .map(Integer::valueOf)
        .toList();
  }

  private static Take take(List<Node> played, List<Integer> repliesBefore) {
    List<Take.Written> requests = new ArrayList<>();
    List<Take.Written> replies = new ArrayList<>();
    Map<String, Node> headers = new LinkedHashMap<>();
    for (Node stub : played) {
      if (Tree.get(stub, "onOpen") == null) {
        requests.add(new Take.Written(request(stub)));
      }
      headers.putAll(entries(Tree.get(stub, "headers")));
      for (Node step : Tree.items(Tree.get(stub, "stream"))) {
        replies.add(new Take.Written(requireNonNull(Tree.get(step, "reply"))));
      }
    }
    Node last = played.get(played.size() - 1);
    Map<String, Node> ending = entries(last);
    ending.keySet().retainAll(List.of("error", "hold"));
    return new Take(
        requests, repliesBefore, replies, headers, entries(Tree.get(last, "trailers")), ending);
  }

  private static Node request(Node stub) {
    List<Node> sequence = Tree.items(Tree.get(Tree.get(stub, "whenSequence"), "$exact"));
    return sequence.isEmpty()
        ? requireNonNull(Tree.get(Tree.get(stub, "when"), "$exact"))
        : sequence.get(sequence.size() - 1);
  }

  private static Map<String, Node> entries(@Nullable Node node) {
    Map<String, Node> entries = new LinkedHashMap<>();
    if (node instanceof Node.Mapping mapping) {
      mapping.entries().forEach(entry -> entries.put(entry.key().text(), entry.value()));
    }
    return entries;
  }
}
