package dev.understudy.stubs.playing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.stubs.internal.match.PatternIndex;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Some of one method's stubs, in the order that they are tried, with their index. Immutable. */
final class Layer {
  private final List<Stub> all;
  final List<Stub> onOpen;
  final List<Stub> onRequest;
  final PatternIndex index;
  final boolean needsHistory;

  Layer(List<Stub> stubs) {
    all = List.copyOf(stubs);
    onOpen = stubs.stream().filter(Stub::onOpen).toList();
    onRequest = onOpen.isEmpty() ? all : stubs.stream().filter(stub -> !stub.onOpen()).toList();
    index = new PatternIndex(onRequest.stream().map(Stub::pattern).toList());
    needsHistory = stubs.stream().anyMatch(Stub::needsHistory);
  }

  int size() {
    return all.size();
  }

  /**
   * Puts newer stubs in front of older layers. Layers of like size are merged, so that stubs added
   * one at a time cost neither a whole new index each, nor a layer each to search.
   */
  static List<Layer> prepend(List<Stub> newest, List<Layer> older) {
    List<Stub> front = new ArrayList<>(newest);
    int merged = 0;
    while (merged < older.size() && older.get(merged).size() <= 2 * front.size()) {
      front.addAll(older.get(merged++).all);
    }
    return Stream.concat(Stream.of(new Layer(front)), older.stream().skip(merged)).toList();
  }

  static Map<MethodDescriptor, List<Stub>> byMethod(List<Stub> stubs) {
    return stubs.isEmpty() ? Map.of() : stubs.stream().collect(Collectors.groupingBy(Stub::method));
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
