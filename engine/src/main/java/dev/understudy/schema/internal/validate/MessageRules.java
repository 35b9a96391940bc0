package dev.understudy.schema.internal.validate;

import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Syntax;
import java.util.HashMap;
import java.util.Map;

/** The rules about a message's fields taken together. */
final class MessageRules {
  private MessageRules() {}

  static void check(MessageDecl message) {
    Reservations reservations = new Reservations(message);
    for (ExtensionRangeDecl range : message.extensionRanges) {
      reservations.add(range.range(), "kept for extensions");
    }
    ExtensionRules.checkRanges(message);
    Map<Integer, FieldDecl> byNumber = new HashMap<>();
    for (FieldDecl field : message.fields) {
      reservations.checkUse(field, field.number, field.numberAt);
      FieldDecl first = byNumber.putIfAbsent(field.number, field);
      if (first != null && !message.file().isFullOfProblems()) {
        long free =
            reservations.nextFree(message.fields.stream().mapToInt(f -> f.number).max().orElse(0));
        field.error(
            field.numberAt,
            "number %d is already used by \"%s\" at %s; use %s"
                .formatted(
                    field.number,
                    first.name(),
                    first.position(),
                    free <= Range.MAX_FIELD ? "a free one, such as " + free : "another"));
      }
    }
    checkMessageSet(message);
    if (!allowsJsonConflicts(message)) {
      checkJsonNames(message);
    }
  }

  private static void checkMessageSet(MessageDecl message) {
    if (!message.options().getMessageSetWireFormat()) {
      return;
    }
    if (message.file().syntax == Syntax.PROTO3) {
      message.error(
          message.placeOf("message_set_wire_format"), "proto3 has no message sets; remove this");
    }
    for (FieldDecl field : message.fields) {
      field.error("a message set can have only extensions; remove this field");
    }
  }

  @SuppressWarnings("deprecation") // Users may still set it, and protoc obeys.
  private static boolean allowsJsonConflicts(MessageDecl message) {
    return message.options().getDeprecatedLegacyJsonFieldConflicts();
  }

  /** Default names must differ even where custom ones replace them. */
  private static void checkJsonNames(MessageDecl message) {
    boolean strict = FeatureValues.needsJson(message);
    Map<String, FieldDecl> byDefault = new HashMap<>();
    Map<String, FieldDecl> byActual = new HashMap<>();
    for (FieldDecl field : message.fields) {
      String usual = field.defaultJsonName();
      String actual = field.customJsonName == null ? usual : field.customJsonName;
      if (actual.startsWith("[") && actual.endsWith("]")) {
        field.error("a JSON name in [] would look like an extension's; change json_name");
      }
      FieldDecl sameDefault = byDefault.putIfAbsent(usual, field);
      FieldDecl sameActual = byActual.putIfAbsent(actual, field);
      if (strict && sameDefault != null) {
        reportJsonClash(field, sameDefault, usual);
      } else if (sameActual != null && (strict || (isCustom(field) && isCustom(sameActual)))) {
        reportJsonClash(field, sameActual, actual);
      }
    }
  }

  static boolean isCustom(FieldDecl field) {
    return !field.jsonName().equals(field.defaultJsonName());
  }

  private static void reportJsonClash(FieldDecl field, FieldDecl first, String jsonName) {
    // Two fields of one name have been reported already.
    if (!field.name().equals(first.name())) {
      field.error(
          "\"%s\" has the JSON name \"%s\", as does \"%s\" at %s; rename one of them"
              .formatted(field.name(), jsonName, first.name(), first.position()));
    }
  }
}
