package dev.understudy.stubs.playing;

import dev.understudy.call.Miss;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.match.Comparison;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Condition;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out which stub came nearest to matching, and what differed. */
final class NearMiss {
  private static final int MAX_DIFFERENCES = 20;
  private static final Miss.Difference NOT_COMPARED =
      new Miss.Difference("when", "a match", "a request too large to compare in full");

  /** The first stub whose fields all matched, and what else stopped it. None comes nearer. */
  private @Nullable Miss almost;

  /** Whether that was its {@code if}, which says less than a spent count or a scenario's state. */
  private boolean almostByCondition;

  void note(Stub stub, String key, String expected, String actual) {
    boolean byCondition = key.equals("if");
    if (!stub.isBackground() && (almost == null || (almostByCondition && !byCondition))) {
      almost = new Miss(stub.label(), List.of(new Miss.Difference(key, expected, actual)));
      almostByCondition = byCondition;
    }
  }

  /** The nearest has the fewest differences, then the most in common, then comes first. */
  @Nullable Miss explain(List<Layer> layers, Moment moment, Bindings input, Schema schema) {
    if (almost != null && !almostByCondition) {
      return almost;
    }
    Stub nearest = null;
    Comparison best = null;
    List<Moment> tried = moment == Moment.REQUEST ? List.of(moment, Moment.EARLY) : List.of(moment);
    for (Layer.Group group :
        layers.stream().flatMap(layer -> tried.stream().map(layer::at)).toList()) {
      for (int position : group.index().neighbours(input)) {
        Stub stub = group.stubs().get(position);
        if (stub.isBackground()) {
          continue;
        }

        Comparison comparison = Effort.ifCheap(() -> stub.pattern().compare(input));
        if (comparison == null) {
          return almost != null ? almost : new Miss(stub.label(), List.of(NOT_COMPARED));
        }
        // One that fits was stopped by something else, at an earlier moment.
        Condition condition = stub.condition();
        if (comparison.failed() == 0 && condition != null && !condition.required().matches(input)) {
          // The index may have kept the search from trying it.
          note(stub, "if", condition.source(), "false");
        }
        if ((comparison.failed() > 0 || almost != null)
            && (best == null || isNearer(comparison, best))) {
          nearest = stub;
          best = comparison;
        }
      }
    }
    // A failed "if" counts as one difference, like a field.
    if (nearest == null
        || best == null
        || (almost != null && (best.failed() != 1 || best.matched() == 0))) {
      return almost;
    }
    return new Miss(nearest.label(), best.differences(schema, MAX_DIFFERENCES));
  }

  private static boolean isNearer(Comparison one, Comparison other) {
    int failed = Math.max(1, one.failed());
    int otherFailed = Math.max(1, other.failed());
    return failed != otherFailed ? failed < otherFailed : one.matched() > other.matched();
  }
}
