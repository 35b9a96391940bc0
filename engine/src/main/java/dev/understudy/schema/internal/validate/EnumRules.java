package dev.understudy.schema.internal.validate;

import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.Syntax;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The rules about an enum and its values. */
final class EnumRules {
  private EnumRules() {}

  static void check(EnumDecl type) {
    Reservations reservations = new Reservations(type);
    if (type.values.isEmpty()) {
      if (!type.damaged) {
        type.error("enum " + type.name() + " has no values; add one with number 0");
      }
      return;
    }
    EnumValueDecl first = type.values.get(0);
    if (first.number != 0 && !type.damaged && !FeatureValues.isClosed(type)) {
      first.error(
          first.numberAt,
          "an enum's first value must be 0, its default; add one above, or renumber this");
    }
    for (EnumValueDecl value : type.values) {
      reservations.checkUse(value, value.number, value.numberAt);
    }
    checkAliases(type);
    if (!allowsSimilarNames(type)) {
      checkSimilarNames(type);
    }
  }

  private static void checkAliases(EnumDecl type) {
    Map<Integer, EnumValueDecl> byNumber = new HashMap<>();
    boolean allowed = type.options().getAllowAlias();
    for (EnumValueDecl value : type.values) {
      EnumValueDecl first = byNumber.putIfAbsent(value.number, value);
      if (first != null && !allowed) {
        value.error(
            value.numberAt,
            "number %d is already used by %s at %s; use another, or add option allow_alias = true;"
                .formatted(value.number, first.name(), first.position()));
      }
    }
    boolean hasAliases = byNumber.size() < type.values.size();
    if (type.options().hasAllowAlias() && !(allowed && hasAliases) && !type.damaged) {
      type.error(type.placeOf("allow_alias"), "allow_alias has no effect here; remove it");
    }
  }

  @SuppressWarnings("deprecation") // Users may still set it, and protoc obeys.
  private static boolean allowsSimilarNames(EnumDecl type) {
    return type.file().syntax == Syntax.PROTO2
        && type.options().getDeprecatedLegacyJsonFieldConflicts();
  }

  /** Some languages' generators drop the enum's name from its values, and change their case. */
  private static void checkSimilarNames(EnumDecl type) {
    String prefix = type.name().replace("_", "").toLowerCase(Locale.ROOT);
    Map<String, EnumValueDecl> byShortName = new HashMap<>();
    for (EnumValueDecl value : type.values) {
      String shortName = withoutPrefix(value.name().toLowerCase(Locale.ROOT), prefix);
      EnumValueDecl first = byShortName.putIfAbsent(FieldDecl.camelCase(shortName, true), value);
      if (first != null && first.number != value.number && !first.name().equals(value.name())) {
        value.error(
            "%s differs from %s at %s only in case or by the enum's name; rename one of them"
                .formatted(value.name(), first.name(), first.position()));
      }
    }
  }

  private static String withoutPrefix(String name, String prefix) {
    int matched = 0;
    for (int at = 0; at < name.length(); at++) {
      char c = name.charAt(at);
      if (c != '_' && matched == prefix.length()) {
        return name.substring(at);
      }
      if (c != '_' && c != prefix.charAt(matched++)) {
        break;
      }
    }
    return name;
  }
}
