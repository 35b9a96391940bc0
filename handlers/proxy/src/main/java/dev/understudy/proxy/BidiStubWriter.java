package dev.understudy.proxy;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import dev.understudy.document.Documents;
import dev.understudy.document.Nodes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Writes bidirectional calls as stubs, turn by turn. Turn 0 is the opening of the call, and each
 * later turn answers one request. Calls share a turn for as long as their requests are the same.
 */
final class BidiStubWriter {
  /**
   * The key, which servers ignore, of a note for each call: the stubs that it uses, and how many
   * replies really came before each request. Later runs read it, so its keys must keep their
   * meaning.
   */
  static final String CALLS = "x-recorded-calls";

  static final String STUBS = "stubs";
  static final String REPLIES_BEFORE = "repliesBefore";
  static final String REPLIES_BEFORE_CLOSE = "repliesBeforeClose";

  /** Each stub repeats all earlier requests, which past this many is too long to read. */
  private static final int LONGEST_SEQUENCE = 4;

  private final List<Map<String, Object>> stubs = new ArrayList<>();
  private long size;

  private BidiStubWriter() {}

  static String write(String method, List<PrintedCall> calls) {
    BidiStubWriter writer = new BidiStubWriter();
    List<TurnSplitter> all = calls.stream().map(TurnSplitter::new).toList();
    List<List<TurnSplitter>> groups = List.of(all);
    for (int turn = 0; !groups.isEmpty(); turn++) {
      writer.addTurn(groups, turn);
      groups = byNextRequest(groups, turn);
    }
    Map<String, Object> file = new LinkedHashMap<>();
    file.put(method, writer.stubs);
    file.put(CALLS, all.stream().map(BidiStubWriter::note).toList());
    return Documents.toYaml(Nodes.from(file));
  }

  private static Map<String, String> note(TurnSplitter splitter) {
    return ImmutableMap.of(
        STUBS,
        Joiner.on(' ').join(splitter.stubNumbers),
        REPLIES_BEFORE,
        Joiner.on(' ').join(splitter.call.repliesBefore()),
        REPLIES_BEFORE_CLOSE,
        Integer.toString(splitter.call.repliesBeforeClose()));
  }

  private static List<List<TurnSplitter>> byNextRequest(List<List<TurnSplitter>> groups, int turn) {
    List<List<TurnSplitter>> next = new ArrayList<>();
    for (List<TurnSplitter> group : groups) {
      next.addAll(
          group.stream()
              .filter(splitter -> !splitter.endsAt(turn))
              .collect(
                  Collectors.groupingBy(
                      splitter -> splitter.request(turn + 1).identity(),
                      LinkedHashMap::new,
                      Collectors.toList()))
              .values());
    }
    return next;
  }

  private void addTurn(List<List<TurnSplitter>> groups, int turn) {
    Map<String, Integer> groupsByRequest = new HashMap<>();
    if (turn > LONGEST_SEQUENCE) {
      groups.forEach(
          group -> groupsByRequest.merge(group.get(0).request(turn).identity(), 1, Integer::sum));
    }
    for (List<TurnSplitter> group : groups) {
      TurnSplitter first = group.get(0);
      Map<String, Object> condition = new LinkedHashMap<>();
      boolean isShort =
          turn > 0 && groupsByRequest.getOrDefault(first.request(turn).identity(), 0) == 1;
      if (isShort) {
        condition.put("when", PrintedCall.exact(first.request(turn)));
        condition.put("if", "size(requests) == " + turn);
      } else {
        condition.put("whenSequence", first.call.exactly(turn));
      }
      long length =
          first.call.requests().subList(isShort ? turn - 1 : 0, turn).stream()
              .mapToLong(request -> request.identity().length())
              .sum();
      List<StubResponse> responses = TurnSplitter.responses(group, turn);
      if (turn > 0 || !responses.stream().allMatch(StubResponse::isEmpty)) {
        addStubs(group, responses, turn == 0 ? Map.of("onOpen", true) : condition, length, turn);
      }
      List<TurnSplitter> closing =
          group.stream().filter(splitter -> splitter.endsAt(turn) && splitter.isClosed()).toList();
      List<StubResponse> last = closing.stream().map(TurnSplitter::atClose).toList();
      if (turn == 0 || !last.stream().allMatch(StubResponse::isEmpty)) {
        addStubs(
            closing,
            last,
            ImmutableMap.<String, Object>builder()
                .put("onClose", true)
                .putAll(condition)
                .buildOrThrow(),
            length,
            turn);
      }
    }
  }

  /** One stub for each run of equal responses. The last has no count, and so answers ever after. */
  private void addStubs(
      List<TurnSplitter> group,
      List<StubResponse> responses,
      Map<String, Object> condition,
      long conditionSize,
      int turn) {
    String previous = null;
    int repeats = 0;
    for (int i = 0; i < responses.size(); i++) {
      String identity = responses.get(i).identity();
      if (!identity.equals(previous)) {
        if (previous != null) {
          stubs.get(stubs.size() - 1).put("times", repeats);
        }
        size += conditionSize;
        if (size > RecordingFolder.MAX_BYTES) {
          throw RecordingFolder.tooLarge();
        }
        Map<String, Object> stub = new LinkedHashMap<>(condition);
        responses.get(i).addTo(stub, true);
        responses
            .get(i)
            .addTerms(
                stub,
                group.get(i).call.requests().subList(0, turn),
                condition.containsKey("if")
                    && group.stream().anyMatch(splitter -> splitter.endsAt(turn)));
        stubs.add(stub);
        previous = identity;
        repeats = 0;
      }
      repeats++;
      group.get(i).stubNumbers.add(stubs.size());
    }
  }
}
