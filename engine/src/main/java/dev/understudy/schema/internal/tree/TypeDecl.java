package dev.understudy.schema.internal.tree;

import java.util.ArrayList;
import java.util.List;

/** A message or an enum. */
public abstract class TypeDecl extends Scope {
  public final List<Range> reservedRanges = new ArrayList<>();

  /** Each token's text is the name itself, without quotes. */
  public final List<Token> reservedNames = new ArrayList<>();

  /** "export", "local", or empty if neither is written. */
  public String visibility = "";

  /** Whether a statement inside could not be read, so that members may be missing. */
  public boolean damaged;

  TypeDecl(Scope parent, Token at) {
    super(parent, at);
  }
}
