package dev.understudy.fakes.internal.value;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.rules.Rules;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * The limits that rules put on a number, or on a time in seconds. A lower limit above the upper one
 * means, as in {@code buf.validate}, anything outside the two.
 */
record Bounds(@Nullable Limit lower, @Nullable Limit upper) {
  record Limit(BigDecimal value, boolean included) {}

  /** Enough for the narrowest range of doubles that anyone writes. */
  private static final int MAX_SCALE = 40;

  static Bounds of(Rules rules, FieldDescriptor field) {
    return new Bounds(limit(rules, "gt", field), limit(rules, "lt", field));
  }

  /** These limits, and also the given ones. */
  Bounds within(@Nullable BigDecimal low, @Nullable BigDecimal high) {
    boolean raised = low != null && (lower == null || lower.value.compareTo(low) < 0);
    boolean lowered = high != null && (upper == null || upper.value.compareTo(high) > 0);
    return new Bounds(
        raised ? new Limit(requireNonNull(low), true) : lower,
        lowered ? new Limit(requireNonNull(high), true) : upper);
  }

  /** One of the two sides, if these bounds shut a range out. */
  Bounds oneSide(Draw draw) {
    if (lower == null || upper == null || lower.value.compareTo(upper.value) <= 0) {
      return this;
    }
    return draw.coin() ? new Bounds(lower, null) : new Bounds(null, upper);
  }

  /**
   * A value inside the limits, and as near to the usual ones as those allow.
   *
   * @param scale how many decimal places it has, unless the limits leave no room for so few
   */
  BigDecimal any(Draw draw, Span usual, int scale, boolean mayAddPlaces) {
    BigInteger low = lower == null ? null : steps(lower, scale, RoundingMode.CEILING, 1);
    BigInteger high = upper == null ? null : steps(upper, scale, RoundingMode.FLOOR, -1);
    if (low != null && high != null && low.compareTo(high) > 0) {
      return mayAddPlaces && scale < MAX_SCALE
          ? any(draw, usual, scale + 1, true)
          : new BigDecimal(low, scale);
    }
    BigInteger from = BigInteger.valueOf(usual.low()).multiply(BigInteger.TEN.pow(scale));
    BigInteger to = BigInteger.valueOf(usual.high()).multiply(BigInteger.TEN.pow(scale));
    // Where the usual values keep being refused, as repeats are in a set, look further afield.
    BigInteger width =
        to.subtract(from).add(BigInteger.ONE).shiftLeft(Math.min(draw.refusals() / 3, 16));
    to = from.add(width).subtract(BigInteger.ONE);
    if (low != null && to.compareTo(low) <= 0) {
      to = low.add(width.max(margin(low, mayAddPlaces)));
    }
    if (high != null && from.compareTo(high) >= 0) {
      from = high.subtract(width.max(margin(high, mayAddPlaces)));
    }
    from = low == null ? from : from.max(low);
    to = high == null ? to : to.min(high);
    BigInteger room = to.subtract(from);
    int excess = Math.max(0, room.bitLength() - 62);
    BigInteger step = BigInteger.valueOf(draw.between(0, room.shiftRight(excess).longValue()));
    return new BigDecimal(from.add(step.shiftLeft(excess)), scale);
  }

  static boolean isUnsigned(FieldDescriptor field) {
    return switch (field.getType()) {
      case UINT32, FIXED32, UINT64, FIXED64 -> true;
      default -> false;
    };
  }

  /** Beside a huge limit, a few steps would be lost in rounding to a float. */
  private static BigInteger margin(BigInteger limit, boolean fractional) {
    return fractional ? limit.abs().shiftRight(10) : BigInteger.ZERO;
  }

  private static BigInteger steps(Limit limit, int scale, RoundingMode inwards, int direction) {
    BigDecimal rounded = limit.value.setScale(scale, inwards);
    boolean onLimit = !limit.included && rounded.compareTo(limit.value) == 0;
    return rounded.unscaledValue().add(BigInteger.valueOf(onLimit ? direction : 0));
  }

  private static @Nullable Limit limit(Rules rules, String name, FieldDescriptor field) {
    Object included = rules.get(name + "e");
    Object value = included != null ? included : rules.get(name);
    BigDecimal number = value == null ? null : number(value, isUnsigned(field));
    return number == null ? null : new Limit(number, included != null);
  }

  private static @Nullable BigDecimal number(Object value, boolean unsigned) {
    if (value instanceof Message time) {
      return Kinds.seconds(time);
    }
    if (unsigned && value instanceof Integer bits) {
      return BigDecimal.valueOf(Integer.toUnsignedLong(bits));
    }
    if (unsigned && value instanceof Long bits) {
      return new BigDecimal(Long.toUnsignedString(bits));
    }
    return Double.isFinite(((Number) value).doubleValue())
        ? new BigDecimal(value.toString())
        : null;
  }
}
