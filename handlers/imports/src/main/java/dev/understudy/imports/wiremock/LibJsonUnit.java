package dev.understudy.imports.wiremock;

import dev.understudy.stubs.internal.match.Effort;
import java.util.function.Predicate;
import net.javacrumbs.jsonunit.core.Configuration;
import net.javacrumbs.jsonunit.core.Option;
import net.javacrumbs.jsonunit.core.internal.Diff;

/** {@code equalToJson}, by JsonUnit. */
final class LibJsonUnit {
  private LibJsonUnit() {}

  static Predicate<String> equalTo(String expected, boolean ignoresOrder, boolean ignoresExtras) {
    Configuration plain = Configuration.empty().withTolerance(0);
    Configuration ordered = ignoresOrder ? plain.withOptions(Option.IGNORING_ARRAY_ORDER) : plain;
    Configuration rules =
        ignoresExtras
            ? ordered.withOptions(Option.IGNORING_EXTRA_ARRAY_ITEMS, Option.IGNORING_EXTRA_FIELDS)
            : ordered;
    return actual -> {
      // It cannot be stopped, so work that may be long is moved off the transport's thread first.
      Effort.current()
          .spend(expected.contains("json-unit.regex") ? Effort.MUCH : 20L * actual.length());
      try {
        return Diff.create(expected, actual, "", "", rules).similar();
      } catch (IllegalArgumentException noJson) {
        return false;
      }
    };
  }
}
