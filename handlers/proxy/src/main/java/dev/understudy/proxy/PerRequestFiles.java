package dev.understudy.proxy;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.reading.RecordingText;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Records every kind of call but the bidirectional. Each distinct request has a file, with a stub
 * for each of its responses in turn.
 */
final class PerRequestFiles {
  private static final int MAX_REQUESTS = 100_000;
  private static final int MAX_RESPONSES = 1000;

  /** How a file stands. Its last stub has no {@code times}, so that count is kept only here. */
  private record Progress(String digest, int responses, String lastResponse, long repeats) {}

  private final RecordingFolder folder;
  private final Map<String, Progress> progress = new HashMap<>();

  private final RecordingRules rules;

  PerRequestFiles(RecordingFolder folder, RecordingRules rules) {
    this.folder = folder;
    this.rules = rules;
  }

  void add(CallCapture call) throws IOException {
    PrintedCall printed = CallPrinter.print(call, rules);
    String method = Schema.nameOf(call.method);
    String key = RecordingText.digest(method + call.halfClosed + printed.requestIdentities());
    // A stub for a stream that was cut short matches more, so its name must sort after the others.
    RecordingFolder.Slot slot = folder.find(call.method, (call.halfClosed ? "-" : "_early-") + key);
    String earlier = slot.text();
    Progress before = progress.get(key);
    if (before == null && progress.size() == MAX_REQUESTS) {
      throw new IllegalArgumentException("the limit is 100,000 different requests");
    }
    StubResponse response = responseOf(printed);
    String identity = response.identity();
    if (earlier == null
        || before == null
        || !before.digest().equals(RecordingText.digest(earlier))) {
      String text = document(call, printed, response);
      if (!text.equals(earlier)) {
        RecordingFolder.write(slot, text);
      }
      progress.put(key, new Progress(RecordingText.digest(text), 1, identity, 1));
    } else if (identity.equals(before.lastResponse())) {
      progress.put(
          key, new Progress(before.digest(), before.responses(), identity, before.repeats() + 1));
    } else if (before.responses() == MAX_RESPONSES) {
      throw new IllegalArgumentException("the limit is 1,000 different answers to one request");
    } else {
      String next = document(call, printed, response);
      String text =
          earlier
              + "    times: "
              + before.repeats()
              + "\n"
              + next.substring(next.indexOf("\n  - ") + 1);
      RecordingFolder.write(slot, text);
      progress.put(
          key, new Progress(RecordingText.digest(text), before.responses() + 1, identity, 1));
    }
  }

  static StubResponse responseOf(PrintedCall printed) {
    return new StubResponse(
        printed.headers(),
        printed.replies(),
        printed.trailers(),
        printed.ending(),
        printed.pause());
  }

  private static String document(CallCapture call, PrintedCall printed, StubResponse response) {
    Map<String, Object> stub = new LinkedHashMap<>();
    if (!call.method.isClientStreaming()) {
      stub.put("when", PrintedCall.exact(printed.requests().get(0)));
    } else if (call.halfClosed) {
      stub.put("whenSequence", printed.exactly(printed.requests().size()));
    } else if (!printed.requests().isEmpty()) {
      // The upstream answered before the end, so the rest of the stream is unknown.
      List<Node> seen = printed.requests().stream().map(PrintedCall::exact).toList();
      stub.put("whenSequence", Map.of("$contains", seen.size() == 1 ? seen.get(0) : seen));
    }
    return document(call, stub, response, printed.requests());
  }

  /** A file with one stub, of these conditions. */
  static String document(
      CallContents call,
      Map<String, Object> stub,
      StubResponse response,
      List<PrintedCall.Message> requests) {
    response.addTo(stub, call.method.isServerStreaming());
    response.addTerms(stub, requests, false);
    String text = Documents.toYaml(Nodes.from(Map.of(Schema.nameOf(call.method), List.of(stub))));
    CallPrinter.checkLoads(call, text);
    return text;
  }
}
