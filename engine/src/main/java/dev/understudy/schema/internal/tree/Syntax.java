package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.FieldOptions;

/** The dialects of the language, oldest first. */
public enum Syntax {
  PROTO2(998),
  PROTO3(999),
  EDITION_2023(1000),
  EDITION_2024(1001),
  EDITION_2026(1002);

  /** False on protobuf-java 3, where no class whose name starts with "Edition" may be used. */
  public static final boolean HAS_EDITIONS =
      FieldOptions.getDescriptor().findFieldByName("feature_support") != null;

  /** The value in {@code google.protobuf.Edition}. */
  public final int number;

  Syntax(int number) {
    this.number = number;
  }

  public boolean isEdition() {
    return isAtLeast(EDITION_2023);
  }

  public boolean isAtLeast(Syntax other) {
    return number >= other.number;
  }
}
