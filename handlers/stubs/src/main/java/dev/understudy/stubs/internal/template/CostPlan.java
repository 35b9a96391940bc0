package dev.understudy.stubs.internal.template;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a {@link CostMeter} is to do with the value of each part of one expression. */
final class CostPlan {
  /** Functions whose time or result can be far greater than any operand's size. */
  private static final Set<String> FORESEEN =
      Set.of("_+_", "contains", "indexOf", "lastIndexOf", "replace", "split", "join");

  enum Role {
    /** A value that was read, or is no larger than a few times what it was made from. */
    PLAIN,
    /** A value put together from others, which may be the same one many times over. */
    BUILT,
    /** What one turn of a loop adds to its result. */
    GATHERED
  }

  /** A call to be judged from its operands, the receiver first, before it is made. */
  record Foreseen(String function, List<Integer> operands) {}

  private final @Nullable Role[] roles;
  private final @Nullable Foreseen[] operandOf;
  private final @Nullable String[] gatheredIn;

  CostPlan(CelAbstractSyntaxTree ast) {
    List<CelExpr> all =
        CelNavigableAst.fromAst(ast).getRoot().allNodes().map(node -> node.expr()).toList();
    roles = new Role[all.stream().mapToInt(CostPlan::id).max().orElseThrow() + 1];
    operandOf = new Foreseen[roles.length];
    gatheredIn = new String[roles.length];
    all.forEach(this::noteOwnRole);
    all.stream()
        .filter(expr -> expr.getKind() == CelExpr.ExprKind.Kind.COMPREHENSION)
        .forEach(this::noteGathering);
  }

  static int id(CelExpr expr) {
    return (int) expr.id();
  }

  int size() {
    return roles.length;
  }

  Role role(int id) {
    Role role = roles[id];
    return role == null ? Role.PLAIN : role;
  }

  @Nullable Foreseen callOf(int operand) {
    return operandOf[operand];
  }

  /** The variable of the {@link Gathering} loop of which this is the item or the range. */
  @Nullable String gatheredIn(int id) {
    return gatheredIn[id];
  }

  private void noteOwnRole(CelExpr expr) {
    switch (expr.getKind()) {
      case LIST, MAP, STRUCT -> roles[id(expr)] = Role.BUILT;
      case CALL -> {
        CelExpr.CelCall call = expr.call();
        if (call.function().equals("_+_")) {
          roles[id(expr)] = Role.BUILT;
        }
        if (FORESEEN.contains(call.function())) {
          List<Integer> operands = new ArrayList<>();
          call.target().ifPresent(target -> operands.add(id(target)));
          call.args().forEach(argument -> operands.add(id(argument)));
          Foreseen foreseen = new Foreseen(call.function(), List.copyOf(operands));
          operands.forEach(operand -> operandOf[operand] = foreseen);
        }
      }
      default -> {}
    }
  }

  private void noteGathering(CelExpr expr) {
    CelExpr.CelComprehension loop = expr.comprehension();
    String variable = loop.result().identOrDefault().name();
    if (variable.startsWith(Gathering.VARIABLE)) {
      CelExpr step = loop.loopStep();
      int item =
          id(step.getKind() == CelExpr.ExprKind.Kind.LIST ? step : step.call().args().get(1));
      roles[item] = Role.GATHERED;
      gatheredIn[item] = variable;
      gatheredIn[id(loop.iterRange())] = variable;
    }
  }
}
