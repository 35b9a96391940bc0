package dev.understudy.imports.go;

import dev.understudy.input.Position;
import dev.understudy.stubs.internal.match.Effort;

/** Text that a template builds, within the limits of an expression. */
final class GoOutput {
  private static final Position PLACE = Position.of("a template");

  private final StringBuilder text = new StringBuilder();
  private final Effort effort = Effort.current();

  GoOutput add(String more) {
    effort.spend(1);
    effort.spendOnText(more.length());
    checkSize((long) text.length() + more.length());
    text.append(more);
    return this;
  }

  static void checkSize(long bytes) {
    Effort.current().checkSize(bytes, PLACE);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
