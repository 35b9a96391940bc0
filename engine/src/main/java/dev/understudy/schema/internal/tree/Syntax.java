package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.DescriptorProto;

/** The dialects of the language, oldest first. */
public enum Syntax {
  PROTO2(998),
  PROTO3(999),
  EDITION_2023(1000),
  EDITION_2024(1001),
  EDITION_2026(1002);

  /**
   * False before protobuf-java 4.31, where no class whose name starts with "Edition" may be used.
   */
  public static final boolean HAS_EDITIONS =
      DescriptorProto.getDescriptor().findFieldByName("visibility") != null;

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
