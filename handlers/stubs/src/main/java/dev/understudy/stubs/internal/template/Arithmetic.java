package dev.understudy.stubs.internal.template;

import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.UnsignedLong;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.runtime.CelFunctionBinding;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Arithmetic on numbers of different kinds, which CEL leaves out. With a double the result is a
 * double; of two whole numbers, it has the kind of the first.
 */
final class Arithmetic {
  static final Map<CelType, Class<? extends Number>> KINDS =
      ImmutableMap.of(
          SimpleType.INT,
          Long.class,
          SimpleType.UINT,
          UnsignedLong.class,
          SimpleType.DOUBLE,
          Double.class);

  private static final List<Character> OPERATORS = List.of('+', '-', '*', '/', '%');

  private Arithmetic() {}

  static void declare(List<CelFunctionDecl> declarations, List<CelFunctionBinding> bindings) {
    for (char operator : OPERATORS) {
      String function = "_" + operator + "_";
      List<CelOverloadDecl> overloads = new ArrayList<>();
      List<CelFunctionBinding> own = new ArrayList<>();
      KINDS.forEach(
          (left, leftClass) ->
              KINDS.forEach(
                  (right, rightClass) -> {
                    if (!left.equals(right)
                        || (operator == '%' && left.equals(SimpleType.DOUBLE))) {
                      String id = left.name() + function + right.name();
                      overloads.add(
                          CelOverloadDecl.newGlobalOverload(
                              id, right.equals(SimpleType.DOUBLE) ? right : left, left, right));
                      own.add(
                          CelFunctionBinding.from(
                              id, leftClass, rightClass, (a, b) -> apply(operator, a, b)));
                    }
                  }));
      declarations.add(CelFunctionDecl.newFunctionDeclaration(function, overloads));
      bindings.addAll(CelFunctionBinding.fromOverloads(function, own));
    }
  }

  static Number apply(char operator, Number left, Number right) {
    if (left instanceof Double || right instanceof Double) {
      double a = left.doubleValue();
      double b = right.doubleValue();
      return switch (operator) {
        case '+' -> a + b;
        case '-' -> a - b;
        case '*' -> a * b;
        case '/' -> a / b;
        default -> a % b;
      };
    }
    BigInteger a = exact(left);
    BigInteger b = exact(right);
    if (b.signum() == 0 && (operator == '/' || operator == '%')) {
      throw new CelInvalidArgumentException("division by zero");
    }
    return like(
        left,
        switch (operator) {
          case '+' -> a.add(b);
          case '-' -> a.subtract(b);
          case '*' -> a.multiply(b);
          case '/' -> a.divide(b);
          default -> a.remainder(b);
        });
  }

  static int compare(Number left, Number right) {
    return left instanceof Double || right instanceof Double
        ? Double.compare(left.doubleValue() + 0.0, right.doubleValue() + 0.0)
        : exact(left).compareTo(exact(right));
  }

  static BigInteger exact(Number whole) {
    return whole instanceof UnsignedLong unsigned
        ? unsigned.bigIntegerValue()
        : BigInteger.valueOf(whole.longValue());
  }

  /** A whole number, of the same kind as another. */
  static Number like(Number model, BigInteger value) {
    boolean unsigned = model instanceof UnsignedLong;
    if (unsigned ? value.signum() < 0 || value.bitLength() > 64 : value.bitLength() > 63) {
      throw new CelInvalidArgumentException(
          value
              + " is out of range for "
              + (unsigned ? "uint; convert with int()" : "int; convert with uint()")
              + " or double() first");
    }
    return unsigned ? UnsignedLong.valueOf(value) : (Number) value.longValue();
  }
}
