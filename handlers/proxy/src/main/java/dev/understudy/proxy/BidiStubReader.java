package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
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
      calls.add(
          toCall(
              used,
              numbers(call, BidiStubWriter.REPLIES_BEFORE),
              Nodes.get(call, BidiStubWriter.REPLIES_BEFORE_CLOSE)));
    }
    return calls;
  }

  private static List<Integer> numbers(Node call, String key) {
    String text = Nodes.asText(requireNonNull(Nodes.get(call, key)), key);
    return Splitter.on(' ').omitEmptyStrings().splitToList(text).stream()
        .map(Integer::valueOf)
        .toList();
  }

  private static PrintedCall toCall(
      List<Node> used, List<Integer> repliesBefore, @Nullable Node beforeClose) {
    List<PrintedCall.Message> requests = new ArrayList<>();
    List<PrintedCall.Message> replies = new ArrayList<>();
    Map<String, Node> headers = new LinkedHashMap<>();
    Node pause = null;
    for (Node stub : used) {
      if (Nodes.get(stub, "onOpen") == null && Nodes.get(stub, "onClose") == null) {
        requests.add(request(stub));
      }
      headers.putAll(entries(Nodes.get(stub, "headers")));
      for (Node step : Nodes.items(Nodes.get(stub, "stream"))) {
        Node reply = Nodes.get(step, "reply");
        if (reply == null) {
          pause = Nodes.get(step, "delay");
        } else {
          replies.add(
              new PrintedCall.Message(
                  reply,
                  texts(Nodes.get(Nodes.get(stub, "contract"), "ignore")),
                  false,
                  Nodes.get(step, "delay")));
        }
      }
    }
    Node last = used.get(used.size() - 1);
    Map<String, Node> ending = entries(last);
    ending.keySet().retainAll(List.of("error", "hold"));
    // Earlier releases wrote no such count, and took a success with a message for an error.
    if (beforeClose == null
        && Nodes.get(ending.get("error"), "code") instanceof Node.Scalar code
        && code.text().equals("OK")
        && Nodes.get(ending.get("error"), "message") != null) {
      ending.clear();
    }
    int closed =
        beforeClose != null
            ? Integer.parseInt(Nodes.asText(beforeClose, "a count"))
            : ending.containsKey("error") ? -1 : replies.size();
    return new PrintedCall(
        requests,
        repliesBefore,
        closed,
        replies,
        headers,
        entries(Nodes.get(last, "trailers")),
        ending,
        pause);
  }

  private static PrintedCall.Message request(Node stub) {
    Node sequence = Nodes.get(stub, "whenSequence");
    Node pattern = requireNonNull(sequence != null ? sequence : Nodes.get(stub, "when"));
    Node exact = requireNonNull(Nodes.get(pattern, "$exact"));
    return new PrintedCall.Message(
        sequence == null ? exact : requireNonNull(Iterables.getLast(Nodes.items(exact))),
        texts(Nodes.get(pattern, "$ignore")),
        Nodes.get(stub, "contract") instanceof Node.Scalar,
        null);
  }

  static List<String> texts(@Nullable Node list) {
    return Nodes.items(list).stream().map(item -> Nodes.asText(item, "a path")).toList();
  }

  private static Map<String, Node> entries(@Nullable Node node) {
    Map<String, Node> entries = new LinkedHashMap<>();
    if (node instanceof Node.Mapping mapping) {
      mapping.entries().forEach(entry -> entries.put(entry.key().text(), entry.value()));
    }
    return entries;
  }
}
