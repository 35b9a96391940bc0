package dev.understudy.fakes.internal.value;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.rules.Rules;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/** Makers of numbers, durations and timestamps. */
final class Numbers {
  private static final Span DURATIONS = new Span(1, 3600);
  private static final BigDecimal MAX_DURATION = BigDecimal.valueOf(315_576_000_000L);
  private static final BigDecimal FIRST_SECOND = BigDecimal.valueOf(-62_135_596_800L);
  private static final BigDecimal LAST_SECOND = BigDecimal.valueOf(253_402_300_799L);

  private Numbers() {}

  static Maker number(FieldDescriptor field, String name, Rules rules) {
    boolean whole = field.getJavaType() == JavaType.INT || field.getJavaType() == JavaType.LONG;
    if (whole && name.equals("nanos") && rules.isEmpty()) {
      // Whole cents, which is what Money needs and a time of day can bear.
      return draw -> Kinds.integer(field, draw.below(100) * 10_000_000L);
    }
    Function<Draw, Span> usual = usual(field, name);
    Bounds bounds = Bounds.of(rules, field);
    if (!whole) {
      int scale = name.matches(".*(lat|latitude|lng|lon|longitude)") ? 4 : 2;
      return draw -> {
        BigDecimal value = bounds.oneSide(draw).any(draw, usual.apply(draw), scale, true);
        return field.getJavaType() == JavaType.FLOAT
            ? (Object) value.floatValue()
            : (Object) value.doubleValue();
      };
    }
    boolean unsigned = Bounds.isUnsigned(field);
    BigDecimal size =
        BigDecimal.valueOf(2)
            .pow((field.getJavaType() == JavaType.INT ? 32 : 64) - (unsigned ? 0 : 1));
    BigDecimal least = unsigned ? BigDecimal.ZERO : size.negate();
    BigDecimal most = size.subtract(BigDecimal.ONE);
    return draw ->
        Kinds.integer(
            field,
            bounds
                .oneSide(draw)
                .within(least, most)
                .any(draw, usual.apply(draw), 0, false)
                .longValue());
  }

  static Maker duration(FieldDescriptor field, Rules rules) {
    Bounds bounds = Bounds.of(rules, field);
    return draw ->
        time(
            field,
            bounds
                .oneSide(draw)
                .within(MAX_DURATION.negate(), MAX_DURATION)
                .any(draw, DURATIONS, 0, true),
            RoundingMode.DOWN);
  }

  static Maker timestamp(FieldDescriptor field, String name, Rules rules) {
    Bounds fixed = Bounds.of(rules, field);
    boolean future = rules.is("gt_now");
    boolean past = rules.is("lt_now");
    Moments named = Moments.suiting(name);
    Moments moments =
        future ? Moments.AHEAD : past && named == Moments.AHEAD ? Moments.LATELY : named;
    BigDecimal within = rules.get("within") instanceof Message span ? Kinds.seconds(span) : null;
    return draw -> {
      Bounds bounds = fixed.oneSide(draw).within(FIRST_SECOND, LAST_SECOND);
      if (within != null) {
        // Clear of both edges, so that the value is still right when the client checks it.
        BigDecimal now = BigDecimal.valueOf(Instant.now().toEpochMilli(), 3);
        BigDecimal half = within.divide(BigDecimal.valueOf(2));
        bounds =
            future
                ? bounds.within(now.add(half), now.add(within))
                : bounds.within(now.subtract(half), now);
      }
      // A custom rule may want either side of now.
      Moments tried = draw.refusals() > 0 ? draw.pick(List.of(Moments.values())) : moments;
      return time(field, bounds.any(draw, tried.span(draw), 0, true), RoundingMode.FLOOR);
    };
  }

  private static Function<Draw, Span> usual(FieldDescriptor field, String name) {
    String unitless = name.replaceFirst("_(ms|millis|unix|seconds)$", "");
    if (field.getJavaType() != JavaType.LONG || !Moments.isTime(unitless)) {
      Span span = Span.suiting(name);
      return draw -> span;
    }
    long perSecond = name.endsWith("_ms") || name.endsWith("_millis") ? 1000 : 1;
    Moments moments = Moments.suiting(name);
    return draw ->
        new Span(moments.span(draw).low() * perSecond, moments.span(draw).high() * perSecond);
  }

  private static Message time(FieldDescriptor field, BigDecimal value, RoundingMode toSeconds) {
    BigDecimal seconds = value.setScale(0, toSeconds);
    return Kinds.time(
        field.getMessageType(),
        seconds.longValue(),
        value.subtract(seconds).movePointRight(9).intValue());
  }
}
