package dev.understudy.proxy;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import dev.understudy.document.Documents;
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
final class Dialogues {
  /**
   * The key, which servers ignore, of a note for each call: the stubs that it plays, and how many
   * replies really came before each request. Later runs read it, so its form must never change.
   */
  static final String CALLS = "x-recorded-calls";

  static final String STUBS = "stubs";
  static final String REPLIES_BEFORE = "repliesBefore";

  /** Each stub repeats all earlier requests, which past this many is too long to read. */
  private static final int LONGEST_SEQUENCE = 4;

  private final List<Map<String, Object>> stubs = new ArrayList<>();
  private long size;

  private Dialogues() {}

  static String write(String method, List<Take> takes) {
    Dialogues dialogues = new Dialogues();
    List<Replay> all = takes.stream().map(Replay::new).toList();
    List<List<Replay>> groups = List.of(all);
    for (int turn = 0; !groups.isEmpty(); turn++) {
      dialogues.addTurn(groups, turn);
      groups = byNextRequest(groups, turn);
    }
    Map<String, Object> file = new LinkedHashMap<>();
    file.put(method, dialogues.stubs);
    file.put(CALLS, all.stream().map(Dialogues::note).toList());
    return Documents.toYaml(Tree.of(file));
  }

  private static Map<String, String> note(Replay replay) {
    return ImmutableMap.of(
        STUBS,
        Joiner.on(' ').join(replay.played),
        REPLIES_BEFORE,
        Joiner.on(' ').join(replay.take.repliesBefore()));
  }

  private static List<List<Replay>> byNextRequest(List<List<Replay>> groups, int turn) {
    List<List<Replay>> next = new ArrayList<>();
    for (List<Replay> group : groups) {
      next.addAll(
          group.stream()
              .filter(replay -> !replay.endsAt(turn))
              .collect(
                  Collectors.groupingBy(
                      replay -> replay.request(turn + 1).identity(),
                      LinkedHashMap::new,
                      Collectors.toList()))
              .values());
    }
    return next;
  }

  private void addTurn(List<List<Replay>> groups, int turn) {
    Map<String, Integer> groupsByRequest = new HashMap<>();
    if (turn > LONGEST_SEQUENCE) {
      groups.forEach(
          group -> groupsByRequest.merge(group.get(0).request(turn).identity(), 1, Integer::sum));
    }
    for (List<Replay> group : groups) {
      Replay first = group.get(0);
      List<Answer> answers = Replay.answer(group, turn);
      if (turn == 0) {
        if (!answers.stream().allMatch(Answer::isEmpty)
            || group.stream().anyMatch(replay -> replay.endsAt(0))) {
          addStubs(group, answers, Map.of("onOpen", true), 0);
        }
      } else if (groupsByRequest.getOrDefault(first.request(turn).identity(), 0) == 1) {
        Map<String, Object> condition = new LinkedHashMap<>();
        condition.put("when", Take.exact(first.request(turn).node()));
        condition.put("if", "size(requests) == " + turn);
        addStubs(group, answers, condition, first.request(turn).identity().length());
      } else {
        long length =
            first.take.requests().stream()
                .limit(turn)
                .mapToLong(request -> request.identity().length())
                .sum();
        addStubs(group, answers, Map.of("whenSequence", first.take.exactly(turn)), length);
      }
    }
  }

  /** One stub for each run of equal answers. The last has no count, and so answers ever after. */
  private void addStubs(
      List<Replay> group, List<Answer> answers, Map<String, Object> condition, long conditionSize) {
    String previous = null;
    int repeats = 0;
    for (int i = 0; i < answers.size(); i++) {
      String identity = answers.get(i).identity();
      if (!identity.equals(previous)) {
        if (previous != null) {
          stubs.get(stubs.size() - 1).put("times", repeats);
        }
        size += conditionSize;
        if (size > Shelf.MAX_BYTES) {
          throw Shelf.tooLarge();
        }
        Map<String, Object> stub = new LinkedHashMap<>(condition);
        answers.get(i).addTo(stub, true);
        stubs.add(stub);
        previous = identity;
        repeats = 0;
      }
      repeats++;
      group.get(i).played.add(stubs.size());
    }
  }
}
