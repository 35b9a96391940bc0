package dev.understudy.stubs.internal.template;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExprConverter;
import dev.cel.common.ast.CelReference;
import dev.cel.common.navigation.CelNavigableMutableExpr;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.understudy.schema.Schema;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns parts of a checked expression into calls of our own functions. */
final class Rerouting {
  private final Map<Long, CelReference> references;
  private final Map<Long, CelType> types;
  private long lastId;

  private Rerouting(CelAbstractSyntaxTree ast, long lastId) {
    this.references = new HashMap<>(ast.getReferenceMap());
    this.types = new HashMap<>(ast.getTypeMap());
    this.lastId = lastId;
  }

  /**
   * An expression that means the same, with {@link UnsignedFields}, {@link Matches} and {@link
   * Gathering} in it.
   */
  static CelAbstractSyntaxTree apply(CelAbstractSyntaxTree ast, Schema schema) {
    CelMutableExpr root = CelMutableExprConverter.fromCelExpr(ast.getExpr());
    List<CelMutableExpr> all =
        CelNavigableMutableExpr.fromExpr(root)
            .allNodes()
            .map(CelNavigableMutableExpr::expr)
            .toList();
    Rerouting rerouting =
        new Rerouting(ast, all.stream().mapToLong(CelMutableExpr::id).max().orElseThrow());
    for (CelMutableExpr expr : all) {
      UnsignedFields.reroute(expr, ast, schema, rerouting);
      Matches.reroute(expr, rerouting);
      Gathering.reroute(expr, rerouting);
    }
    return CelAbstractSyntaxTree.newCheckedAst(
        CelMutableExprConverter.fromMutableExpr(root),
        ast.getSource(),
        rerouting.references,
        rerouting.types);
  }

  void replace(CelMutableExpr expr, String function, CelMutableExpr... arguments) {
    expr.setCall(CelMutableExpr.CelMutableCall.create(function, arguments));
    references.put(expr.id(), CelReference.newBuilder().addOverloadIds(function).build());
  }

  void read(CelMutableExpr expr, String variable) {
    expr.setIdent(CelMutableExpr.CelMutableIdent.create(variable));
    references.put(expr.id(), CelReference.newBuilder().setName(variable).build());
  }

  CelMutableExpr constant(long value) {
    types.put(++lastId, SimpleType.INT);
    return CelMutableExpr.ofConstant(lastId, CelConstant.ofValue(value));
  }
}
