package dev.understudy.stubs.internal.template;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.understudy.stubs.internal.match.Regexes;
import java.util.List;

/**
 * Stands in for CEL's {@code matches}, which compiles a pattern of any size and cannot be stopped.
 */
final class Matches {
  /** No expression can spell this name. */
  private static final String FUNCTION = "@matches";

  private Matches() {}

  static CelFunctionBinding function() {
    return CelFunctionBinding.from(FUNCTION, String.class, String.class, Matches::matches);
  }

  static void reroute(CelMutableExpr expr, Rerouting rerouting) {
    if (expr.getKind() == CelExpr.ExprKind.Kind.CALL && expr.call().function().equals("matches")) {
      List<CelMutableExpr> arguments = expr.call().args();
      rerouting.replace(
          expr,
          FUNCTION,
          expr.call().target().orElse(arguments.get(0)),
          arguments.get(arguments.size() - 1));
    }
  }

  private static boolean matches(String text, String source) throws CelEvaluationException {
    try {
      Pattern pattern = Regexes.compile(source);
      if (pattern == null) {
        throw new CelEvaluationException("the regular expression is too large");
      }
      return Regexes.find(pattern, text);
    } catch (PatternSyntaxException e) {
      throw new CelEvaluationException("bad regular expression: " + e.getDescription(), e);
    }
  }
}
