package dev.understudy.message;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.document.PlainScalars;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads enum values by name or number. */
final class Enums {
  private static final int MAX_LISTED = 12;

  private Enums() {}

  static EnumValueDescriptor read(Node node, FieldDescriptor field) {
    EnumDescriptor type = field.getEnumType();
    if (node instanceof Node.Value typed
        && typed.value() instanceof EnumValueDescriptor given
        && given.getType().getFullName().equals(type.getFullName())) {
      return numbered(given.getNumber(), node, field);
    }
    if (!(node instanceof Node.Scalar scalar) || (node.isNull() && !takesNull(field, node))) {
      throw Nodes.mismatch(node, FieldNames.label(field), "a value of " + type.getName());
    }
    if (node.isNull() && WellKnownTypes.isNullValue(field)) {
      return type.getValues().get(0);
    }
    EnumValueDescriptor named = named(type, scalar.text());
    if (named != null) {
      // By number, so that an alias gives the same object as decoding does.
      return type.findValueByNumber(named.getNumber());
    }
    if (PlainScalars.toNumber(scalar.text()) != null) {
      long number = Nodes.asLong(node, type.getName(), Integer.MIN_VALUE, Integer.MAX_VALUE);
      return numbered((int) number, node, field);
    }
    throw new InvalidInputException(
        node.position(),
        "no value " + Nodes.describe(node) + " in " + type.getName() + advice(type, scalar.text()));
  }

  /** Whether a null is a value of this field: for NullValue, or an enum with a value named NULL. */
  static boolean takesNull(FieldDescriptor field, Node nullNode) {
    String text = Scalars.text(nullNode);
    return WellKnownTypes.isNullValue(field)
        || (text.startsWith("N") && field.getEnumType().findValueByName(text) != null);
  }

  /** The value with this name, in another letter case if only one number fits; or null. */
  static @Nullable EnumValueDescriptor named(EnumDescriptor type, String name) {
    EnumValueDescriptor found = type.findValueByName(name);
    // The look-up is in the enum's scope, so it also finds the values of its neighbours.
    if (found != null && found.getType().equals(type)) {
      return found;
    }
    found = null;
    for (EnumValueDescriptor value : type.getValues()) {
      if (value.getName().equalsIgnoreCase(name)) {
        if (found != null && found.getNumber() != value.getNumber()) {
          return null;
        }
        found = value;
      }
    }
    return found;
  }

  /** Whether the enum declares this value, which an open enum need not. */
  static boolean isDeclared(EnumValueDescriptor value) {
    return value.getType().findValueByNumber(value.getNumber()) != null;
  }

  /** What to say after "no such value". */
  static String advice(EnumDescriptor type, String given) {
    List<String> names = type.getValues().stream().map(EnumValueDescriptor::getName).toList();
    List<String> cases = names.stream().filter(given::equalsIgnoreCase).toList();
    if (cases.size() > 1) {
      return "; write " + String.join(" or ", cases);
    }
    String unprefixed = "_" + given.toUpperCase(Locale.ROOT);
    String suggestion =
        names.stream()
            .filter(name -> name.endsWith(unprefixed))
            .findFirst()
            .orElseGet(() -> Suggestions.nearest(given, names));
    if (suggestion != null) {
      return "; did you mean \"" + suggestion + "\"?";
    }
    return "; use one of " + Words.list(names, MAX_LISTED);
  }

  private static EnumValueDescriptor numbered(int number, Node node, FieldDescriptor field) {
    EnumDescriptor type = field.getEnumType();
    if (type.findValueByNumber(number) == null && field.legacyEnumFieldTreatedAsClosed()) {
      throw new InvalidInputException(
          node.position(),
          "no value " + number + " in " + type.getName() + ", a closed enum" + advice(type, ""));
    }
    return type.findValueByNumberCreatingIfUnknown(number);
  }
}
