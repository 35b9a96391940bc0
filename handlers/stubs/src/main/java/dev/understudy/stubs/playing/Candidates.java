package dev.understudy.stubs.playing;

import dev.understudy.stubs.internal.match.PatternIndex;
import dev.understudy.stubs.internal.match.Subject;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stubs of some layers that may match a call at one moment: by priority, then layer by layer.
 */
final class Candidates {
  private final List<Layer> layers;
  private final Moment moment;
  private final Subject subject;
  private final PatternIndex.@Nullable Candidates[] found;

  /** For each layer, the position after the last stub that it gave. */
  private final int[] next;

  Candidates(List<Layer> layers, Moment moment, Subject subject) {
    this.layers = layers;
    this.moment = moment;
    this.subject = subject;
    this.found = new PatternIndex.Candidates[layers.size()];
    this.next = new int[layers.size()];
  }

  /** A layer is looked into only once it could have a stub that comes before the others'. */
  @Nullable Stub next() {
    Stub best = null;
    int bestLayer = 0;
    int bestPosition = 0;
    for (int i = 0; i < next.length; i++) {
      Layer.Group group = layers.get(i).at(moment);
      if (next[i] == group.stubs().size() || !comesBefore(group.stubs().get(next[i]), best)) {
        continue;
      }
      PatternIndex.Candidates own = found[i] != null ? found[i] : group.index().candidates(subject);
      found[i] = own;
      int position = own.after(next[i] - 1);
      if (position >= 0 && comesBefore(group.stubs().get(position), best)) {
        best = group.stubs().get(position);
        bestLayer = i;
        bestPosition = position;
      }
    }
    if (best != null) {
      next[bestLayer] = bestPosition + 1;
    }
    return best;
  }

  private static boolean comesBefore(Stub stub, @Nullable Stub other) {
    return other == null || stub.info().priority() > other.info().priority();
  }
}
