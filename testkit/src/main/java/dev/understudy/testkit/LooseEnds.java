package dev.understudy.testkit;

import dev.understudy.input.Position;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Stubs and verifications that were begun and never finished, and so did nothing. Safe from any
 * thread.
 */
final class LooseEnds {
  private static final int MAX_KEPT = 100;

  /** Compared by identity, as a loop begins many at one line. */
  static final class End {
    private final boolean failsTest;
    private final String text;

    private End(boolean failsTest, String text) {
      this.failsTest = failsTest;
      this.text = text;
    }
  }

  private final Set<End> open = new LinkedHashSet<>();

  End stub(Position place) {
    return add(
        new End(
            false,
            place
                + ": this stub was never given an answer, so it was not in force; add reply(), stream(), error(), fault() or hold()"));
  }

  End verification(Position place) {
    return add(
        new End(
            true,
            place
                + ": this verification checked nothing; end it with once(), times(), never(), atLeast(), atMost() or inOrder()"));
  }

  synchronized void tie(End end) {
    open.remove(end);
  }

  /** The unfinished verifications, or the unfinished stubs, which are then forgotten. */
  synchronized List<String> take(boolean verifications) {
    List<End> taken = open.stream().filter(end -> end.failsTest == verifications).toList();
    taken.forEach(open::remove);
    return taken.stream().map(end -> end.text).toList();
  }

  private synchronized End add(End end) {
    if (open.size() < MAX_KEPT) {
      open.add(end);
    }
    return end;
  }
}
