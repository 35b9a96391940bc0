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

/**
 * Gets the calls back out of a file that {@link BidiStubWriter} wrote, so that more can join them.
 */
final class BidiStubReader {
  private BidiStubReader() {}

  static List<PrintedCall> read(String method, String text) {
    Node file = Documents.parseOne(new SourceText(method, text));
    List<Node> stubs = Nodes.items(Nodes.get(file, method));
    List<PrintedCall> calls = new ArrayList<>();
    for (Node call : Nodes.items(Nodes.get(file, BidiStubWriter.CALLS))) {
      List<Node> used =
          numbers(call, BidiStubWriter.STUBS).stream()
              .map(number -> stubs.get(number - 1))
              .toList();
      calls.add(toCall(used, numbers(call, BidiStubWriter.REPLIES_BEFORE)));
    }
    return calls;
  }

  private static List<Integer> numbers(Node call, String key) {
    String text = Nodes.asText(requireNonNull(Nodes.get(call, key)), key);
    return Splitter.on(' ').omitEmptyStrings().splitToList(text).stream()
        .map(Integer::valueOf)
        .toList();
  }

  private static PrintedCall toCall(List<Node> used, List<Integer> repliesBefore) {
    List<PrintedCall.Message> requests = new ArrayList<>();
    List<PrintedCall.Message> replies = new ArrayList<>();
    Map<String, Node> headers = new LinkedHashMap<>();
    for (Node stub : used) {
      if (Nodes.get(stub, "onOpen") == null) {
        requests.add(new PrintedCall.Message(request(stub)));
      }
      headers.putAll(entries(Nodes.get(stub, "headers")));
      for (Node step : Nodes.items(Nodes.get(stub, "stream"))) {
        replies.add(new PrintedCall.Message(requireNonNull(Nodes.get(step, "reply"))));
      }
    }
    Node last = used.get(used.size() - 1);
    Map<String, Node> ending = entries(last);
    ending.keySet().retainAll(List.of("error", "hold"));
    return new PrintedCall(
        requests, repliesBefore, replies, headers, entries(Nodes.get(last, "trailers")), ending);
  }

  private static Node request(Node stub) {
    List<Node> sequence = Nodes.items(Nodes.get(Nodes.get(stub, "whenSequence"), "$exact"));
    return sequence.isEmpty()
        ? requireNonNull(Nodes.get(Nodes.get(stub, "when"), "$exact"))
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
