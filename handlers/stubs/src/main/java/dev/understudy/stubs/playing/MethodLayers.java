package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Stub;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The layers of every method. A wildcard's stub stands among those of each target that it covers.
 * Immutable.
 */
final class MethodLayers {
  static final MethodLayers NONE = new MethodLayers(Map.of());

  private final Map<Methods, List<Layer>> byTarget;

  private MethodLayers(Map<Methods, List<Layer>> byTarget) {
    this.byTarget = byTarget;
  }

  boolean isEmpty() {
    return byTarget.isEmpty();
  }

  /** Takes a target {@linkplain Methods#andWider and the wider ones}. */
  List<Layer> of(List<Methods> targets) {
    for (int i = 0; i < targets.size(); i++) {
      List<Layer> layers = byTarget.get(targets.get(i));
      if (layers != null) {
        return layers;
      }
    }
    return List.of();
  }

  /** The same with some stubs in front. */
  MethodLayers behind(List<Stub> newest) {
    Map<Methods, List<Stub>> batches = new HashMap<>();
    newest.forEach(stub -> batches.computeIfAbsent(stub.target(), unused -> new ArrayList<>()));
    Map<Methods, List<Methods>> covered = new HashMap<>();
    if (batches.keySet().stream().anyMatch(target -> target.method() == null)) {
      byTarget.keySet().forEach(target -> batches.putIfAbsent(target, new ArrayList<>()));
    }
    for (Methods target : batches.keySet()) {
      target
          .andWider()
          .forEach(
              wider -> covered.computeIfAbsent(wider, unused -> new ArrayList<>()).add(target));
    }
    for (Stub stub : newest) {
      if (stub.isDeletion()) {
        continue;
      }
      requireNonNull(covered.get(stub.target()))
          .forEach(target -> requireNonNull(batches.get(target)).add(stub));
    }
    Map<Methods, List<Layer>> next = new HashMap<>(byTarget);
    batches.forEach(
        (target, batch) -> {
          if (!batch.isEmpty()) {
            next.put(target, Layer.prepend(batch, of(target.andWider())));
          }
        });
    return new MethodLayers(next);
  }
}
