package dev.understudy.proxy;

import dev.understudy.document.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits the replies of one bidirectional call among its turns.
 *
 * <p>Which request a reply followed is partly luck, since a client need not wait. A reply may be
 * replayed earlier than it came, but never later, or a client that did wait would hang. That
 * freedom is used to give calls that begin alike the same stubs, so that they replay in any order.
 */
final class TurnSplitter {
  final PrintedCall call;

  /** The numbers of the stubs that the call uses. */
  final List<Integer> stubNumbers = new ArrayList<>();

  /** Whether it looks like one reply for each request. */
  private final boolean paired;

  private int sent;

  TurnSplitter(PrintedCall call) {
    this.call = call;
    int count = call.requests().size();
    this.paired =
        call.replies().size() == count
            && IntStream.range(0, count).allMatch(i -> call.repliesBefore().get(i) <= i);
  }

  /** What each of some calls gets in a turn that they share. */
  static List<StubResponse> responses(List<TurnSplitter> group, int turn) {
    int common =
        commonCount(
            group,
            splitter ->
                splitter.paired
                    ? Math.max(splitter.due(turn), turn - splitter.sent)
                    : splitter.due(turn));
    if (common < 0) {
      common = commonCount(group, splitter -> splitter.due(turn));
    }
    PrintedCall finished =
        group.stream()
            .filter(splitter -> splitter.endsAt(turn) && splitter.call.ending().isEmpty())
            .map(splitter -> splitter.call)
            .findFirst()
            .orElse(null);
    List<StubResponse> responses = new ArrayList<>();
    for (TurnSplitter splitter : group) {
      responses.add(splitter.next(turn, common < 0 ? splitter.due(turn) : common, finished));
    }
    return responses;
  }

  boolean endsAt(int turn) {
    return call.requests().size() == turn;
  }

  PrintedCall.Message request(int turn) {
    return call.requests().get(turn - 1);
  }

  /** The most replies that any call wants now, if those are next for all; otherwise -1. */
  private static int commonCount(List<TurnSplitter> group, ToIntFunction<TurnSplitter> wanted) {
    int count = group.stream().mapToInt(wanted).max().orElseThrow();
    List<String> first = group.get(0).peek(count);
    return first.size() == count
            && group.stream().allMatch(splitter -> splitter.peek(count).equals(first))
        ? count
        : -1;
  }

  private int due(int turn) {
    return Math.max(
        0, (endsAt(turn) ? call.replies().size() : call.repliesBefore().get(turn)) - sent);
  }

  private List<String> peek(int count) {
    return call.replies().subList(sent, Math.min(sent + count, call.replies().size())).stream()
        .map(PrintedCall.Message::identity)
        .toList();
  }

  /** Takes its next replies. {@code finished} is a call whose client stopped at this turn. */
  private StubResponse next(int turn, int count, @Nullable PrintedCall finished) {
    Map<String, Node> headers = Map.of();
    if (sent == 0 && (count > 0 || endsAt(turn))) {
      headers = call.headers();
    } else if (sent == 0 && finished != null) {
      headers = borrow(finished.headers(), call.headers());
    }
    List<PrintedCall.Message> replies = call.replies().subList(sent, sent + count);
    sent += count;
    if (endsAt(turn)) {
      return new StubResponse(headers, replies, call.trailers(), call.ending());
    }
    return new StubResponse(
        headers,
        replies,
        finished == null ? Map.of() : borrow(finished.trailers(), call.trailers()),
        Map.of());
  }

  /** Another call's metadata does no harm where a later stub sets all the same keys again. */
  private static Map<String, Node> borrow(Map<String, Node> theirs, Map<String, Node> own) {
    return own.keySet().containsAll(theirs.keySet()) ? theirs : Map.of();
  }
}
