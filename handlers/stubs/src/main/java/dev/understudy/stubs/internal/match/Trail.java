package dev.understudy.stubs.internal.match;

import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A path of steps, linked backwards so that extending it copies nothing. */
record Trail(@Nullable Trail parent, Step step) {
  List<Step> steps() {
    ArrayDeque<Step> steps = new ArrayDeque<>();
    for (Trail trail = this; trail != null; trail = trail.parent) {
      steps.addFirst(trail.step);
    }
    return List.copyOf(steps);
  }

  @Override
  public String toString() {
    return step.appendTo(parent == null ? "" : parent.toString());
  }
}
