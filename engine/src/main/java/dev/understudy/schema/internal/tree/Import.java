package dev.understudy.schema.internal.tree;

import org.jspecify.annotations.Nullable;

/** An import statement. */
public final class Import {
  /** The word after {@code import}, if any. */
  public enum Kind {
    PLAIN,
    PUBLIC,
    WEAK,
    OPTION
  }

  public final String path;
  public final Kind kind;
  public final Token at;

  /** Null until it is found, and if it never is. */
  public @Nullable FileDecl file;

  /** Whether it was not found, and the file is to do without. */
  public boolean missing;

  public Import(String path, Kind kind, Token at) {
    this.path = path;
    this.kind = kind;
    this.at = at;
  }
}
