package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Fitting;
import dev.understudy.input.Problems;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** GripMock ranks stubs anew for each request. A converted file has one order, which this finds. */
final class GripOrder {
  private static final int MAX_COMPARED = 1000;

  /**
   * A stub, with requests that have just what it asks for.
   *
   * @param least with {@code most}, the bounds of its specificity for any request that it matches
   */
  private record Entrant(
      Stub stub,
      GripConditions conditions,
      @Nullable Node pattern,
      List<Map<String, Object>> requests,
      long least,
      long most) {
    GripStanding standing(Entrant example) {
      return GripStanding.of(
          conditions,
          example.requests,
          example(example.conditions.stub.headers(), Map.of("", "")),
          0);
    }

    boolean beats(Entrant other) {
      return Stream.of(this, other)
          .allMatch(
              example ->
                  GripStanding.BEST_FIRST.compare(standing(example), other.standing(example)) < 0);
    }
  }

  private GripOrder() {}

  /** Warns of each stub whose place may be another for some request. */
  static List<Stub> of(List<Stub> stubs, Problems problems) {
    List<Entrant> sorted = new ArrayList<>();
    for (Entrant next :
        stubs.stream()
            .map(GripOrder::entrant)
            .map(each -> Map.entry(each, each.standing(each)))
            .sorted(Map.Entry.comparingByValue(GripStanding.BEST_FIRST))
            .map(Map.Entry::getKey)
            .toList()) {
      // Its own example may undersell a stub that wins wherever it meets another.
      sorted.add(
          IntStream.range(Math.max(0, sorted.size() - MAX_COMPARED), sorted.size())
              .filter(i -> !isSettled(sorted.get(i), next) && next.beats(sorted.get(i)))
              .findFirst()
              .orElse(sorted.size()),
          next);
    }
    for (int i = 0; i < sorted.size(); i++) {
      Entrant later = sorted.get(i);
      sorted.subList(Math.max(0, i - MAX_COMPARED), i).stream()
          .filter(earlier -> !isSettled(earlier, later))
          .findFirst()
          .ifPresent(
              earlier ->
                  problems.warn(
                      later.stub.info().position(),
                      "GripMock chooses between this stub and the one at "
                          + earlier.stub.info().position().wholeLine()
                          + " by the "
                          + (later.conditions.method.isClientStreaming()
                              ? "stream so far"
                              : "request")
                          + "; once converted, that one always comes first"));
    }
    return sorted.stream().map(Entrant::stub).toList();
  }

  private static Entrant entrant(Stub stub) {
    GripConditions conditions = GripMock.Kept.of(stub).conditions();
    Map<String, Object> blank =
        new RequestView(DynamicMessage.getDefaultInstance(conditions.method.getInputType()));
    List<Map<String, Object>> requests =
        conditions.blocks.stream().map(block -> example(block, blank)).toList();
    List<GripBlock.Check> own =
        conditions.blocks.stream().flatMap(block -> block.checks().stream()).toList();
    long sure = own.stream().filter(check -> isTelling(check, blank)).count();
    long never =
        own.stream()
            .filter(check -> check.way().compareTo(GripWay.MATCHES) < 0 && !isTelling(check, blank))
            .count();
    return new Entrant(
        stub,
        conditions,
        conditions.keys(true).pattern(),
        requests.isEmpty() ? List.of(blank) : requests,
        sure,
        conditions.stub.blocks().stream().flatMap(GripBlock::allChecks).count() - never);
  }

  /** Whether whatever passes a check counts towards specificity. */
  private static boolean isTelling(GripBlock.Check check, Map<String, Object> blank) {
    Object unset = check.valueIn(blank);
    return GripStanding.isTelling(unset) || !check.way().holds(check.expected(), unset, false);
  }

  private static Map<String, Object> example(GripBlock block, Map<String, Object> blank) {
    Map<String, Object> view = new HashMap<>(blank);
    Stream.concat(
            block.anyOf().stream().limit(1).flatMap(GripBlock::allChecks), block.checks().stream())
        .forEach(
            check ->
                view.put(
                    GripWay.eitherSpelling(check.key().text(), blank::containsKey),
                    check.way().compareTo(GripWay.MATCHES) < 0 && !isTelling(check, blank)
                        ? requireNonNullElse(check.valueIn(blank), "")
                        : check.expected()));
    return view;
  }

  private static boolean isSettled(Entrant first, Entrant second) {
    GripStub one = first.conditions.stub;
    GripStub other = second.conditions.stub;
    boolean isOfOneRequest = !first.conditions.method.isClientStreaming();
    for (String key :
        isOfOneRequest
            ? List.of("when", "whenMetadata")
            : List.of("whenSequence", "whenMetadata")) {
      if (Fitting.areDisjoint(Nodes.get(first.pattern, key), Nodes.get(second.pattern, key))) {
        return true;
      }
    }
    if (first.conditions.isBidi()) {
      return one.inputs() != null
          && other.inputs() != null
          && Fitting.areDisjoint(
              Nodes.get(first.pattern, "when"), Nodes.get(second.pattern, "when"));
    }
    // On a stream of several messages, "input" has no specificity.
    long least = isOfOneRequest || one.inputs() != null ? first.least : 0;
    if (least > second.most) {
      return true;
    }
    if (least < second.most
        || (one.inputs() == null) != (other.inputs() == null)
        || one.blocks().size() != other.blocks().size()) {
      return least == second.most && one.inputs() != null && other.inputs() == null;
    }
    if (one.priority() != other.priority()) {
      return one.priority() > other.priority() && one.blocks().size() == 1;
    }
    boolean sameHeaders =
        other.headers().isEmpty()
            || (one.headers().isExact()
                && other.headers().isExact()
                && one.headers().checks().size() >= other.headers().checks().size());
    return sameHeaders
        && !one.blocks().isEmpty()
        && Stream.concat(one.blocks().stream(), other.blocks().stream())
            .allMatch(GripBlock::isExact)
        && (isOfOneRequest
            ? other.blocks().get(0).isEmpty() || !one.blocks().get(0).isEmpty()
            : one.blocks().get(0).isEmpty() == other.blocks().get(0).isEmpty());
  }
}
