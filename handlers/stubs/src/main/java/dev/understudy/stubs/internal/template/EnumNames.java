package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An enum's value goes by its name: into text, and into another enum. */
final class EnumNames {
  private EnumNames() {}

  /** The number stands in for a value that the schema does not have. */
  static String text(EnumValueDescriptor value) {
    return isDeclared(value) ? value.getName() : Integer.toString(value.getNumber());
  }

  static boolean isDeclared(EnumValueDescriptor value) {
    return value.getType().findValueByNumber(value.getNumber()) != null;
  }

  /**
   * The value of another enum that has the same name, apart from the enum's own as a prefix. Zero
   * also means "not set", so it may go to a zero that has no counterpart either.
   */
  static @Nullable EnumValueDescriptor counterpart(
      EnumValueDescriptor value, EnumDescriptor other) {
    EnumValueDescriptor named = namesake(value, other);
    EnumValueDescriptor zero = other.findValueByNumber(0);
    return named == null
            && value.getNumber() == 0
            && zero != null
            && namesake(zero, value.getType()) == null
        ? zero
        : named;
  }

  private static @Nullable EnumValueDescriptor namesake(
      EnumValueDescriptor value, EnumDescriptor other) {
    List<EnumValueDescriptor> aliases =
        value.getType().getValues().stream()
            .filter(alias -> alias.getNumber() == value.getNumber())
            .toList();
    EnumValueDescriptor similar = null;
    for (EnumValueDescriptor candidate : other.getValues()) {
      for (EnumValueDescriptor alias : aliases) {
        if (candidate.getName().equals(alias.getName())) {
          return candidate;
        }
        if (similar == null && bare(candidate).equalsIgnoreCase(bare(alias))) {
          similar = candidate;
        }
      }
    }
    return similar;
  }

  /** {@code CUP_SIZE_SMALL} of {@code CupSize} is {@code SMALL}. */
  private static String bare(EnumValueDescriptor value) {
    String name = value.getName();
    String type = value.getType().getName().replace("_", "");
    for (int at = name.indexOf('_'); at >= 0; at = name.indexOf('_', at + 1)) {
      if (name.substring(0, at).replace("_", "").equalsIgnoreCase(type)) {
        return name.substring(at + 1);
      }
    }
    return name;
  }
}
