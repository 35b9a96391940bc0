package dev.understudy.stubs.internal.template;

import com.google.protobuf.Message;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.values.CelByteString;
import dev.cel.runtime.CelEvaluationListener;
import dev.understudy.input.Position;
import dev.understudy.stubs.internal.match.Effort;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Watches one evaluation. It counts the {@link Effort} of each value, as an operand of whatever
 * comes next, and stops an expression that makes values too large for the heap.
 */
final class CostMeter implements CelEvaluationListener {

  private static final int BYTES_PER_VALUE = 48;
  private static final int UNITS_PER_VALUE = 10;

  private final CostPlan plan;
  private final Position position;
  private final Effort effort = Effort.current();
  private @Nullable Object @Nullable [] operands;
  private final Map<String, List<Object>> lists = new HashMap<>();
  private long gatheredSize;

  CostMeter(CostPlan plan, Position position) {
    this.plan = plan;
    this.position = position;
  }

  @Override
  public void callback(CelExpr expr, Object value) {
    int id = CostPlan.id(expr);
    switch (plan.role(id)) {
      case PLAIN -> spendOn(value);
      case BUILT -> add(0, value);
      case GATHERED -> gatheredSize = add(gatheredSize, value);
    }
    String loop = plan.gatheredIn(id);
    if (loop != null && plan.role(id) == CostPlan.Role.GATHERED) {
      gathered(loop).addAll((Collection<?>) value);
    } else if (loop != null) {
      // The loop is beginning, and not for the first time if it is inside another.
      lists.remove(loop);
    }
    CostPlan.Foreseen call = plan.callOf(id);
    if (call != null) {
      @Nullable Object[] known = operands != null ? operands : new Object[plan.size()];
      operands = known;
      known[id] = value;
      List<Integer> ids = call.operands();
      boolean isLast = ids.size() > 1 && id == ids.get(ids.size() - 1);
      if (isLast && call.function().equals("_+_")) {
        checked(length(known[ids.get(0)]) + length(value));
      } else if (isLast) {
        foresee(call.function(), ids.stream().map(operand -> known[operand]).toList());
      }
    }
  }

  /** The value of a {@link Gathering#VARIABLE}. */
  List<Object> gathered(String variable) {
    return lists.computeIfAbsent(variable, unused -> new ArrayList<>());
  }

  private void spendOn(Object value) {
    effort.spendOnText(length(value));
    long parts =
        value instanceof Collection<?> list
            ? list.size()
            : value instanceof Map<?, ?> map ? map.size() : 0;
    effort.spend(UNITS_PER_VALUE * (1 + parts));
  }

  private long add(long before, Object held) {
    Object value = held instanceof FieldValue field ? field.original : held;
    long length = value instanceof Message message ? message.getSerializedSize() : length(value);
    effort.spend(UNITS_PER_VALUE);
    effort.spendOnText(length);
    long size = checked(before + BYTES_PER_VALUE + length);
    if (value instanceof Collection<?> list) {
      for (Object item : list) {
        size = add(size, item);
      }
    } else if (value instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        size = add(add(size, entry.getKey()), entry.getValue());
      }
    } else if (value instanceof Optional<?> optional && optional.isPresent()) {
      size = add(size, optional.get());
    }
    return size;
  }

  /** A limit given to {@code replace} or {@code split} comes last. */
  private void foresee(String function, List<@Nullable Object> values) {
    Object first = values.get(0);
    Object last = values.get(values.size() - 1);
    if (!(values.get(1) instanceof String sought)) {
      return;
    }
    if (first instanceof Collection<?> joined) {
      effort.spendOnText(checked((long) joined.size() * sought.length()));
    } else if (first instanceof String text) {
      effort.spendOnSearch(text.length(), sought.length());
      long most = last instanceof Long limit && limit >= 0 ? limit : Long.MAX_VALUE;
      if (function.equals("split")) {
        foreseeGrowth(text, sought, most, BYTES_PER_VALUE);
      } else if (function.equals("replace")) {
        foreseeGrowth(text, sought, most, length(values.get(2)));
      }
    }
  }

  private void foreseeGrowth(String text, String sought, long most, long bytesEach) {
    long count = 0;
    int from = text.indexOf(sought);
    while (from >= 0 && from <= text.length() && count < most) {
      effort.spend(UNITS_PER_VALUE);
      effort.spendOnText(bytesEach);
      checked(++count * bytesEach);
      from = sought.isEmpty() ? from + 1 : text.indexOf(sought, from + sought.length());
    }
  }

  private long checked(long size) {
    return effort.checkSize(size, position);
  }

  private static long length(@Nullable Object value) {
    return value instanceof String text
        ? text.length()
        : value instanceof CelByteString bytes ? bytes.size() : 0;
  }
}
