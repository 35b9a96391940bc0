package dev.understudy.stubs.internal.template;

import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import dev.understudy.stubs.internal.match.Effort;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** CEL's {@code ==} and {@code in}, in which an enum's value goes by its name where it has to. */
final class Sameness {
  private Sameness() {}

  static boolean same(Object first, Object second) {
    Effort.current().spend(1);
    EnumValueDescriptor constant = constant(first);
    EnumValueDescriptor rival = constant(second);
    if (constant != null
        && rival != null
        && !constant.getType().getFullName().equals(rival.getType().getFullName())) {
      EnumValueDescriptor counterpart = EnumNames.counterpart(constant, rival.getType());
      return counterpart != null && counterpart.getNumber() == rival.getNumber();
    }
    Object one = named(first, second);
    Object other = named(second, first);
    if (one instanceof Number a && other instanceof Number b) {
      return !Double.isNaN(a.doubleValue()) && Arithmetic.compare(a, b) == 0;
    }
    if (one instanceof List<?> a && other instanceof List<?> b) {
      return a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i)));
    }
    if (one instanceof Map<?, ?> a && other instanceof Map<?, ?> b) {
      return a.size() == b.size()
          && a.entrySet().stream()
              .allMatch(
                  entry -> {
                    Object value = find(b, entry.getKey());
                    return value != null && same(entry.getValue(), value);
                  });
    }
    if (first instanceof Optional<?> a
        && second instanceof Optional<?> b
        && a.isPresent()
        && b.isPresent()) {
      return same(a.get(), b.get());
    }
    return one.equals(other);
  }

  static boolean isIn(Object value, Object container) {
    return FieldValue.plain(container) instanceof Map<?, ?> map
        ? find(map, value) != null
        : ListFunctions.items(container).stream().anyMatch(item -> same(value, item));
  }

  /** A whole number finds a key of either kind. */
  private static @Nullable Object find(Map<?, ?> map, Object given) {
    Object key = FieldValue.plain(given);
    if (!(key instanceof Number number)) {
      return map.get(key);
    }
    return Stream.<Number>of(number.longValue(), UnsignedLong.fromLongBits(number.longValue()))
        .filter(whole -> Arithmetic.compare(whole, number) == 0)
        .<Object>map(map::get)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** The plain form; but beside text, an enum's is its name. */
  private static Object named(Object value, Object beside) {
    EnumValueDescriptor constant = constant(value);
    return constant != null && FieldValue.plain(beside) instanceof String
        ? EnumNames.text(constant)
        : FieldValue.plain(value);
  }

  private static @Nullable EnumValueDescriptor constant(Object value) {
    return value instanceof FieldValue held && held.original instanceof EnumValueDescriptor constant
        ? constant
        : null;
  }
}
