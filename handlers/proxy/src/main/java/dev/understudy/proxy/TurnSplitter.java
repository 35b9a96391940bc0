package dev.understudy.proxy;

import dev.understudy.document.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits the replies of one bidirectional call among its turns, and its close.
 *
 * <p>Which request a reply followed is partly luck, since a client need not wait. A reply may be
 * replayed earlier than it came, but never later, or a client that did wait would hang. That
 * freedom is used to give calls that begin alike the same stubs, so that they replay in any order.
 */
final class TurnSplitter {
  final PrintedCall call;

  /** The numbers of the stubs that the call uses. */
  final List<Integer> stubNumbers = new ArrayList<>();

  /** How many replies each request seems to bring, or 0. */
  private final int perRequest;

  private int sent;

  TurnSplitter(PrintedCall call) {
    this.call = call;
    int count = call.requests().size();
    // A client that had an answer to its last request before it finished was waiting for those.
    boolean waited =
        count > 0
            && call.repliesBeforeClose() > call.repliesBefore().get(count - 1)
            && call.repliesBefore().get(count - 1) >= count - 1;
    int each =
        count == 0 ? 0 : (waited ? call.repliesBeforeClose() : call.replies().size()) / count;
    this.perRequest =
        IntStream.range(0, count).allMatch(i -> call.repliesBefore().get(i) <= i * each) ? each : 0;
  }

  /** What each of some calls gets in a turn that they share. */
  static List<StubResponse> responses(List<TurnSplitter> group, int turn) {
    int due = group.stream().mapToInt(splitter -> splitter.due(turn)).max().orElseThrow();
    int wanted =
        Math.max(
            due,
            group.stream()
                .mapToInt(splitter -> turn * splitter.perRequest - splitter.sent)
                .max()
                .orElseThrow());
    int common =
        (int)
            IntStream.range(0, wanted)
                .takeWhile(
                    i ->
                        group.stream()
                            .allMatch(
                                splitter ->
                                    splitter.peek(i) != null
                                        && Objects.equals(splitter.peek(i), group.get(0).peek(i))))
                .count();
    return group.stream()
        .map(
            splitter ->
                splitter.take(
                    common >= due ? common : splitter.due(turn),
                    splitter.endsAt(turn) && !splitter.isClosed()))
        .toList();
  }

  /** What is left when the client has finished. */
  StubResponse atClose() {
    return take(call.replies().size() - sent, true);
  }

  boolean isClosed() {
    return call.repliesBeforeClose() >= 0;
  }

  boolean endsAt(int turn) {
    return call.requests().size() == turn;
  }

  PrintedCall.Message request(int turn) {
    return call.requests().get(turn - 1);
  }

  private int due(int turn) {
    return Math.max(
        0,
        (!endsAt(turn)
                ? call.repliesBefore().get(turn)
                : isClosed() ? call.repliesBeforeClose() : call.replies().size())
            - sent);
  }

  private @Nullable String peek(int ahead) {
    return sent + ahead < call.replies().size()
        ? call.replies().get(sent + ahead).identity()
        : null;
  }

  private StubResponse take(int count, boolean isLast) {
    Map<String, Node> headers = sent == 0 && (count > 0 || isLast) ? call.headers() : Map.of();
    List<PrintedCall.Message> replies = call.replies().subList(sent, sent + count);
    sent += count;
    return isLast
        ? new StubResponse(headers, replies, call.trailers(), call.ending(), call.pause())
        : new StubResponse(headers, replies, Map.of(), Map.of());
  }
}
