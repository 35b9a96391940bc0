package dev.understudy.imports.gripmock;

import static java.util.stream.Collectors.toSet;

import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Stub;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Chooses among the stubs that match one call, as GripMock does. */
final class GripReferee implements Foreign.Referee {
  /**
   * On a bidirectional call, the names of the stubs that are still in the running; null for all.
   */
  private @Nullable Set<String> running;

  private @Nullable Set<String> runningNext;
  private long judged;

  @Override
  public List<Stub> order(List<Stub> matching, Bindings call) {
    GripConditions first = GripMock.Kept.of(matching.get(0)).conditions();
    if (!first.isBidi()) {
      return ranked(matching, call, 0);
    }
    if (judged != call.received()) {
      judged = call.received();
      running = runningNext;
    }
    Set<String> earlier = running;
    long index = judged - 1;
    List<Stub> ranked =
        ranked(
            matching.stream()
                .filter(stub -> earlier == null || earlier.contains(GripMock.Kept.of(stub).name()))
                .toList(),
            call,
            index);
    // Each message narrows the choice. Only a first one that an "input" stub answers does not.
    runningNext =
        index == 0
                && !ranked.isEmpty()
                && GripMock.Kept.of(ranked.get(0)).conditions().stub.inputs() == null
            ? null
            : ranked.stream().map(stub -> GripMock.Kept.of(stub).name()).collect(toSet());
    return ranked.stream()
        .map(stub -> stub.answering(GripMock.Kept.of(stub).answerTo(index)))
        .toList();
  }

  private static List<Stub> ranked(List<Stub> stubs, Bindings call, long index) {
    if (stubs.size() < 2) {
      return stubs;
    }
    Map<String, Object> headers = RequestView.ofHeaders(call.metadata());
    List<RequestView> requests = GripMock.Kept.of(stubs.get(0)).conditions().views(call);
    return stubs.stream()
        .map(
            stub ->
                Map.entry(
                    stub,
                    GripStanding.of(GripMock.Kept.of(stub).conditions(), requests, headers, index)))
        .sorted(Map.Entry.comparingByValue(GripStanding.BEST_FIRST))
        .map(Map.Entry::getKey)
        .toList();
  }
}
