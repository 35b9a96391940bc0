package dev.understudy.stubs.internal.template;

import static java.util.stream.Collectors.toSet;

import com.google.protobuf.Descriptors.EnumValueDescriptor;
import dev.cel.common.exceptions.CelInvalidArgumentException;
import dev.cel.common.values.CelByteString;
import dev.understudy.stubs.internal.match.Effort;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Functions of a whole list. Those that CEL has too are here because they must compare items by
 * their plain forms, and yet give back the items themselves.
 */
final class ListFunctions {
  /** An item of {@code sortBy}. */
  record Keyed(Object item, Object key) {}

  private ListFunctions() {}

  static Object sum(Object list, Object zero) {
    return items(list).stream().map(FieldValue::plain).reduce(ListFunctions::add).orElse(zero);
  }

  static Object average(Object list) {
    List<Object> items = some(list, "avg");
    return FieldValue.plain(items.get(0)) instanceof Duration
        ? ((Duration) sum(items, Duration.ZERO)).dividedBy(items.size())
        : (Object)
            (((Number) items.stream().map(FieldValue::plain).reduce(0.0, ListFunctions::add))
                    .doubleValue()
                / items.size());
  }

  static Object least(Object list) {
    return Collections.min(some(list, "min"), ListFunctions::compare);
  }

  static Object greatest(Object list) {
    return Collections.max(some(list, "max"), ListFunctions::compare);
  }

  /** Its items may be {@link Keyed}. */
  static List<Object> sort(Object list) {
    return items(list).stream()
        .map(item -> item instanceof Keyed keyed ? keyed : new Keyed(item, FieldValue.plain(item)))
        .sorted((one, other) -> compare(one.key(), other.key()))
        .map(Keyed::item)
        .toList();
  }

  static List<Object> distinct(Object list) {
    Set<Object> seen = new HashSet<>();
    return items(list).stream().filter(item -> seen.add(identity(item))).toList();
  }

  static List<Object> flatten(Object list, long depth) {
    if (depth < 0) {
      throw new CelInvalidArgumentException("flatten takes a depth of 0 or more");
    }
    List<Object> flat = new ArrayList<>();
    for (Object item : items(list)) {
      if (depth > 0 && FieldValue.plain(item) instanceof Collection<?> inner) {
        flat.addAll(flatten(inner, depth - 1));
      } else {
        flat.add(item);
      }
    }
    return flat;
  }

  static List<Object> items(Object list) {
    if (FieldValue.plain(list) instanceof Collection<?> items) {
      return List.copyOf(items);
    }
    throw CelErrors.unsuited(list, "a list");
  }

  private static List<Object> some(Object list, String function) {
    List<Object> items = items(list);
    if (items.isEmpty()) {
      throw new CelInvalidArgumentException(
          "an empty list has no " + function + "; test its size first");
    }
    return items;
  }

  private static Object add(Object one, Object other) {
    if (one instanceof Number a && other instanceof Number b) {
      return Arithmetic.apply('+', a, b);
    }
    if (one instanceof Duration a && other instanceof Duration b) {
      return a.plus(b);
    }
    throw CelErrors.unsuited(one instanceof Number ? other : one, "numbers or durations to add");
  }

  @SuppressWarnings("unchecked") // Both have just been found to be of one class.
  private static int compare(Object first, Object second) {
    Object one = FieldValue.plain(first);
    Object other = FieldValue.plain(second);
    Effort.current().spend(one instanceof String text ? 1 + text.length() / 16 : 1);
    if (one instanceof Number a && other instanceof Number b) {
      return Arithmetic.compare(a, b);
    }
    if (one instanceof CelByteString a && other instanceof CelByteString b) {
      return Arrays.compareUnsigned(a.toByteArray(), b.toByteArray());
    }
    if (one instanceof Comparable<?> && one.getClass() == other.getClass()) {
      return ((Comparable<Object>) one).compareTo(other);
    }
    throw CelErrors.unsuited(
        one instanceof Comparable<?> ? other : one, "values of one kind, that have an order");
  }

  /** Equal for values that are the same to CEL, such as 1, 1u and 1.0. */
  private static Object identity(Object item) {
    if (item instanceof FieldValue held && held.original instanceof EnumValueDescriptor constant) {
      return EnumNames.text(constant);
    }
    Object value = FieldValue.plain(item);
    if (value instanceof Collection<?> list) {
      return list.stream().map(ListFunctions::identity).toList();
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> List.of(identity(entry.getKey()), identity(entry.getValue())))
          .collect(toSet());
    }
    if (value instanceof Double number) {
      return Double.isFinite(number) ? new BigDecimal(number).stripTrailingZeros() : number;
    }
    return value instanceof Number whole
        ? new BigDecimal(Arithmetic.exact(whole)).stripTrailingZeros()
        : value;
  }
}
