package dev.understudy.schema.internal.tree;

/** A fault at a token, which ends the reading of one statement or option. */
public final class Mistake extends RuntimeException {
  public final Token at;

  public Mistake(Token at, String message) {
    super(message, null, false, false);
    this.at = at;
  }

  public static Mistake expected(String what, Token found) {
    return new Mistake(found, "expected " + what + ", but found " + found.describe());
  }

  public void reportIn(Decl decl) {
    decl.error(at, String.valueOf(getMessage()));
  }
}
