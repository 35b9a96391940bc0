package dev.understudy.stubs.internal.template;

import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;

/**
 * Makes {@code map} and {@code filter} take linear time. Their step is {@code result + [item]}, and
 * CEL's planner converts all of {@code result} at each turn. So the step becomes {@code [item]}
 * alone, the {@link CostMeter} gathers those as it sees them, and a variable gives the whole list.
 */
final class Gathering {
  /** Followed by the loop's id. No expression can spell this name. */
  static final String VARIABLE = "@gathered";

  private Gathering() {}

  static void reroute(CelMutableExpr expr, Rerouting rerouting) {
    if (expr.getKind() != CelExpr.ExprKind.Kind.COMPREHENSION) {
      return;
    }
    CelMutableExpr.CelMutableComprehension loop = expr.comprehension();
    CelMutableExpr step = loop.loopStep();
    boolean filters = isCall(step, "_?_:_");
    CelMutableExpr adding = filters ? step.call().args().get(1) : step;
    // Of the macros, exists_one adds too, but a number.
    if (isCall(adding, "_+_") && loop.accuInit().getKind() == CelExpr.ExprKind.Kind.LIST) {
      CelMutableExpr item = adding.call().args().get(1);
      if (filters) {
        step.call().setArg(1, item);
      } else {
        loop.setLoopStep(item);
      }
      rerouting.read(loop.result(), VARIABLE + expr.id());
    }
  }

  private static boolean isCall(CelMutableExpr expr, String function) {
    return expr.getKind() == CelExpr.ExprKind.Kind.CALL && expr.call().function().equals(function);
  }
}
