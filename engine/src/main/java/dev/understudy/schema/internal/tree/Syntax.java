package dev.understudy.schema.internal.tree;

/** The dialects of the language, oldest first. */
public enum Syntax {
  PROTO2(998),
  PROTO3(999),
  EDITION_2023(1000),
  EDITION_2024(1001);

  /** The value in {@code google.protobuf.Edition}. */
  public final int number;

  Syntax(int number) {
    this.number = number;
  }

  public boolean isEdition() {
    return number >= EDITION_2023.number;
  }
}
