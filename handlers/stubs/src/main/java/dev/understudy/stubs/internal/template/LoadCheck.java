package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.UnsignedLong;
import dev.cel.checker.Types;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelReference;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.SimpleType;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds, before any call, what CEL's checker lets through but would fail or mislead on every one.
 */
final class LoadCheck {
  private static final Set<CelKind> NUMBERS = EnumSet.of(CelKind.INT, CelKind.UINT, CelKind.DOUBLE);

  private final CelAbstractSyntaxTree ast;
  private final Consumer<CelExpr> run;

  /** {@code run} evaluates a part that uses no variable. */
  LoadCheck(CelAbstractSyntaxTree ast, Consumer<CelExpr> run) {
    this.ast = ast;
    this.run = run;
  }

  /** Throws CEL's own exception at the first fault. */
  void check(CelNavigableExpr node) {
    List<CelNavigableExpr> all = node.allNodes().toList();
    all.stream()
        .map(CelNavigableExpr::expr)
        .filter(expr -> expr.getKind() == CelExpr.ExprKind.Kind.CALL)
        .forEach(expr -> checkCall(expr.call()));
    runConstantParts(node);
  }

  private void runConstantParts(CelNavigableExpr node) {
    if (node.allNodes().noneMatch(part -> isVariable(part.expr()))) {
      if (node.height() > 0) {
        run.accept(node.expr());
      }
    } else {
      node.children().forEach(this::runConstantParts);
    }
  }

  private boolean isVariable(CelExpr expr) {
    return expr.getKind() == CelExpr.ExprKind.Kind.IDENT
        && ast.getReference(expr.id()).flatMap(CelReference::value).isEmpty();
  }

  private void checkCall(CelExpr.CelCall call) {
    List<CelExpr> operands = Stream.concat(call.target().stream(), call.args().stream()).toList();
    if (operands.isEmpty()) {
      return;
    }
    CelType first = type(operands.get(0));
    CelExpr last = operands.get(operands.size() - 1);
    String text = text(last);
    switch (call.function()) {
      case "_==_", "_!=_" -> checkComparable(call.function(), first, type(last));
      case "@in" ->
          type(last).parameters().stream()
              .findFirst()
              .ifPresent(item -> checkComparable("in", first, item));
      case "_/_", "_%_" -> {
        if ((first.kind() == CelKind.INT || first.kind() == CelKind.UINT)
            && Set.of(CelConstant.ofValue(0L), CelConstant.ofValue(UnsignedLong.ZERO))
                .contains(last.constantOrDefault())) {
          throw new CelInvalidArgumentException("division by zero");
        }
      }
      case "matches" -> {
        if (text != null) {
          Functions.matches("", text);
        }
      }
      case "format" -> checkFormat(operands);
      case "sum", "avg" -> {
        CelKind item =
            first.parameters().isEmpty() ? CelKind.DYN : first.parameters().get(0).kind();
        if (!NUMBERS.contains(item) && item != CelKind.DURATION && !item.isDyn()) {
          throw new CelInvalidArgumentException(
              call.function() + " takes numbers or durations, not " + CelTypes.format(first));
        }
      }
      default -> {
        // An offset has more spellings in CEL than in Java.
        if (first.kind() == CelKind.TIMESTAMP
            && call.function().startsWith("get")
            && text != null
            && !text.contains(":")) {
          Formatting.zone(text);
        }
      }
    }
  }

  private static void checkComparable(String operator, CelType one, CelType other) {
    if (!isComparable(one, other)) {
      throw new CelInvalidArgumentException(
          CelErrors.mismatch(
              "found no matching overload for '%s' applied to '(%s, %s)'"
                  .formatted(operator, CelTypes.format(one), CelTypes.format(other))));
    }
  }

  private static boolean isComparable(CelType one, CelType other) {
    if (one.kind() == other.kind()
        && Set.of(CelKind.LIST, CelKind.MAP, CelKind.OPAQUE).contains(one.kind())) {
      return IntStream.range(0, one.parameters().size())
          .allMatch(i -> isComparable(one.parameters().get(i), other.parameters().get(i)));
    }
    return (NUMBERS.contains(one.kind()) && NUMBERS.contains(other.kind()))
        || Types.isAssignable(Map.<CelType, CelType>of(), one, other) != null
        || Types.isAssignable(Map.<CelType, CelType>of(), other, one) != null;
  }

  private void checkFormat(List<CelExpr> operands) {
    String pattern = text(operands.get(0));
    CelExpr values = operands.get(1);
    String timePattern = text(values);
    if (timePattern != null) {
      Formatting.time(
          Instant.EPOCH,
          timePattern,
          requireNonNullElse(operands.size() > 2 ? text(operands.get(2)) : null, "UTC"));
    } else if (pattern != null
        && values.getKind() == CelExpr.ExprKind.Kind.LIST
        && values.list().optionalIndices().isEmpty()) {
      // Tried on values that every verb takes, unless they are known to be strings.
      Formatting.text(
          pattern,
          values.list().elements().stream()
              .<Object>map(value -> type(value).kind() == CelKind.STRING ? "" : (Object) 1L)
              .toList(),
          String::valueOf);
    } else if (pattern != null) {
      Formatting.verbs(pattern);
    }
  }

  private CelType type(CelExpr expr) {
    return ast.getType(expr.id()).orElse(SimpleType.DYN);
  }

  private static @Nullable String text(CelExpr expr) {
    return expr.constantOrDefault().getKind() == CelConstant.Kind.STRING_VALUE
        ? expr.constant().stringValue()
        : null;
  }
}
