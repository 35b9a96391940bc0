package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.match.CallPattern;
import dev.understudy.stubs.internal.match.PatternIndex;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.model.StubInfo;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some of one method's stubs, in the order that they are tried, with their indexes. Immutable. */
final class Layer {
  /** The stubs that are tried at one moment. */
  record Group(List<Stub> stubs, PatternIndex index, boolean needsHistory) {
    private static final Group NONE = new Group(List.of(), new PatternIndex(List.of()), false);
  }

  private final List<Stub> all;
  private final Map<Moment, Group> groups = new EnumMap<>(Moment.class);
  final boolean needsHistory;
  final boolean compresses;
  final Status.@Nullable Code codeOfMiss;

  /** Whether any stub {@link #waits}. */
  final boolean keepsCall;

  /** Whether any stub is there to answer requests, as the method's own. */
  final boolean answersRequests;

  Layer(List<Stub> stubs) {
    all = stubs.stream().sorted(Comparator.comparing(Stub::info, StubInfo.BY_PRIORITY)).toList();
    for (Moment moment : Moment.values()) {
      List<Stub> group =
          moment == Moment.OPEN
              ? opening(all)
              : all.stream().filter(stub -> stub.moment() == moment).toList();
      groups.put(
          moment,
          group.isEmpty()
              ? Group.NONE
              : new Group(
                  group,
                  new PatternIndex(
                      group.stream()
                          .map(
                              stub ->
                                  moment == Moment.OPEN && waits(stub)
                                      ? CallPattern.ANY
                                      : stub.required())
                          .toList()),
                  group.stream().anyMatch(Stub::needsHistory)));
    }
    codeOfMiss = codeOfMiss(all);
    needsHistory = all.stream().anyMatch(Stub::needsHistory);
    compresses = all.stream().flatMap(stub -> stub.answers().stream()).anyMatch(StubAnswer::gzip);
    keepsCall = all.stream().anyMatch(Layer::waits);
    answersRequests =
        all.stream().anyMatch(stub -> stub.moment() == Moment.REQUEST && !stub.isBackground());
  }

  /**
   * Whether a stub needs a request before it can be tried, so that those behind it must wait too.
   */
  static boolean waits(Stub stub) {
    return stub.moment() != Moment.OPEN && stub.haste() == Stub.Haste.NEVER;
  }

  /**
   * The {@code onOpen} stubs, and the others up to the first that {@link #waits}, which marks the
   * end of those.
   */
  private static List<Stub> opening(List<Stub> stubs) {
    List<Stub> opening = new ArrayList<>();
    boolean blocked = false;
    for (Stub stub : stubs) {
      if (stub.moment() == Moment.OPEN || !blocked) {
        opening.add(stub);
      }
      blocked |= waits(stub);
    }
    return opening;
  }

  /** Null unless all are another tool's, and agree. */
  static Status.@Nullable Code codeOfMiss(List<Stub> stubs) {
    Status.Code common = null;
    for (Stub stub : stubs) {
      Foreign foreign = stub.foreign();
      if (foreign == null || (common != null && common != foreign.codeOfMiss())) {
        return null;
      }
      common = foreign.codeOfMiss();
    }
    return common;
  }

  Group at(Moment moment) {
    return requireNonNull(groups.get(moment));
  }

  List<Stub> stubs() {
    return all;
  }

  /**
   * Puts newer stubs in front of older layers. Layers of like size are merged, so that stubs added
   * one at a time cost neither a whole new index each, nor a layer each to search.
   */
  static List<Layer> prepend(List<Stub> newest, List<Layer> older) {
    List<Stub> front = new ArrayList<>(newest);
    int merged = 0;
    while (merged < older.size() && older.get(merged).all.size() <= 2 * front.size()) {
      front.addAll(older.get(merged++).all);
    }
    return Stream.concat(Stream.of(new Layer(front)), older.stream().skip(merged)).toList();
  }

  static List<Layer> join(List<Layer> first, List<Layer> second) {
    if (first.isEmpty() || second.isEmpty()) {
      return first.isEmpty() ? second : first;
    }
    List<Layer> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
