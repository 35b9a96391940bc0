package dev.understudy.proxy;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.schema.Schema;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Files the calls that get one answer, which is all but the bidirectional. Each distinct request
 * has a file, with a stub for each of its answers in turn.
 */
final class AnswerFiles {
  private static final int MAX_REQUESTS = 100_000;
  private static final int MAX_ANSWERS = 1000;

  /** How a file stands. Its last stub has no {@code times}, so that count is kept only here. */
  private record Progress(String digest, int answers, String lastAnswer, long repeats) {}

  private final Shelf shelf;
  private final Map<String, Progress> progress = new HashMap<>();

  AnswerFiles(Shelf shelf) {
    this.shelf = shelf;
  }

  void add(Tape tape) throws IOException {
    Take take = Transcriber.transcribe(tape);
    String method = Schema.nameOf(tape.method);
    String key = Shelf.digest(method + tape.halfClosed + take.requestIdentities());
    // A stub for a stream that was cut short matches more, so its name must sort after the others.
    Shelf.Slot slot = shelf.find(tape.method, (tape.halfClosed ? "-" : "_early-") + key);
    String earlier = slot.text();
    Progress before = progress.get(key);
    if (before == null && progress.size() == MAX_REQUESTS) {
      throw new IllegalArgumentException("the limit is 100,000 different requests");
    }
    Answer answer = new Answer(take.headers(), take.replies(), take.trailers(), take.ending());
    String identity = answer.identity();
    if (earlier == null || before == null || !before.digest().equals(Shelf.digest(earlier))) {
      String text = document(tape, take, answer);
      if (!text.equals(earlier)) {
        shelf.write(slot, text);
      }
      progress.put(key, new Progress(Shelf.digest(text), 1, identity, 1));
    } else if (identity.equals(before.lastAnswer())) {
      progress.put(
          key, new Progress(before.digest(), before.answers(), identity, before.repeats() + 1));
    } else if (before.answers() == MAX_ANSWERS) {
      throw new IllegalArgumentException("the limit is 1,000 different answers to one request");
    } else {
      String next = document(tape, take, answer);
      String text =
          earlier
              + "    times: "
              + before.repeats()
              + "\n"
              + next.substring(next.indexOf("\n  - ") + 1);
      shelf.write(slot, text);
      progress.put(key, new Progress(Shelf.digest(text), before.answers() + 1, identity, 1));
    }
  }

  private static String document(Tape tape, Take take, Answer answer) {
    Map<String, Object> stub = new LinkedHashMap<>();
    if (!tape.method.isClientStreaming()) {
      stub.put("when", Take.exact(take.requests().get(0).node()));
    } else if (tape.halfClosed) {
      stub.put("whenSequence", take.exactly(take.requests().size()));
    } else if (!take.requests().isEmpty()) {
      // The upstream answered before the end, so the rest of the stream is unknown.
      List<Node> seen =
          take.requests().stream().map(request -> Take.exact(request.node())).toList();
      stub.put("whenSequence", Map.of("$contains", seen.size() == 1 ? seen.get(0) : seen));
    }
    answer.addTo(stub, tape.method.isServerStreaming());
    String text = Documents.toYaml(Tree.of(Map.of(Schema.nameOf(tape.method), List.of(stub))));
    Transcriber.checkLoads(tape, text);
    return text;
  }
}
