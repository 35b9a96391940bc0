package dev.understudy.proxy;

import dev.understudy.document.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One bidirectional call, as its replies are dealt out to turns.
 *
 * <p>Which request a reply followed is partly luck, since a client need not wait. A reply may be
 * played earlier than it came, but never later, or a client that did wait would hang. That freedom
 * is used to give calls that begin alike the same stubs, so that they replay in any order.
 */
final class Replay {
  final Take take;

  /** The numbers of the stubs that it plays. */
  final List<Integer> played = new ArrayList<>();

  /** Whether it looks like one reply for each request. */
  private final boolean paired;

  private int sent;

  Replay(Take take) {
    this.take = take;
    int count = take.requests().size();
    this.paired =
        take.replies().size() == count
            && IntStream.range(0, count).allMatch(i -> take.repliesBefore().get(i) <= i);
  }

  /** What each of some calls gets in a turn that they share. */
  static List<Answer> answer(List<Replay> group, int turn) {
    int common =
        commonCount(
            group,
            replay ->
                replay.paired ? Math.max(replay.due(turn), turn - replay.sent) : replay.due(turn));
    if (common < 0) {
      common = commonCount(group, replay -> replay.due(turn));
    }
    Take finished =
        group.stream()
            .filter(replay -> replay.endsAt(turn) && replay.take.ending().isEmpty())
            .map(replay -> replay.take)
            .findFirst()
            .orElse(null);
    List<Answer> answers = new ArrayList<>();
    for (Replay replay : group) {
      answers.add(replay.play(turn, common < 0 ? replay.due(turn) : common, finished));
    }
    return answers;
  }

  boolean endsAt(int turn) {
    return take.requests().size() == turn;
  }

  Take.Written request(int turn) {
    return take.requests().get(turn - 1);
  }

  /** The most replies that any call wants now, if those are next for all; otherwise -1. */
  private static int commonCount(List<Replay> group, ToIntFunction<Replay> wanted) {
    int count = group.stream().mapToInt(wanted).max().orElseThrow();
    List<String> first = group.get(0).peek(count);
    return first.size() == count
            && group.stream().allMatch(replay -> replay.peek(count).equals(first))
        ? count
        : -1;
  }

  private int due(int turn) {
    return Math.max(
        0, (endsAt(turn) ? take.replies().size() : take.repliesBefore().get(turn)) - sent);
  }

  private List<String> peek(int count) {
    return take.replies().subList(sent, Math.min(sent + count, take.replies().size())).stream()
        .map(Take.Written::identity)
        .toList();
  }

  /** Takes its next replies. {@code finished} is a call whose client stopped at this turn. */
  private Answer play(int turn, int count, @Nullable Take finished) {
    Map<String, Node> headers = Map.of();
    if (sent == 0 && (count > 0 || endsAt(turn))) {
      headers = take.headers();
    } else if (sent == 0 && finished != null) {
      headers = borrow(finished.headers(), take.headers());
    }
    List<Take.Written> replies = take.replies().subList(sent, sent + count);
    sent += count;
    if (endsAt(turn)) {
      return new Answer(headers, replies, take.trailers(), take.ending());
    }
    return new Answer(
        headers,
        replies,
        finished == null ? Map.of() : borrow(finished.trailers(), take.trailers()),
        Map.of());
  }

  /** Another call's metadata does no harm where a later stub sets all the same keys again. */
  private static Map<String, Node> borrow(Map<String, Node> theirs, Map<String, Node> own) {
    return own.keySet().containsAll(theirs.keySet()) ? theirs : Map.of();
  }
}
