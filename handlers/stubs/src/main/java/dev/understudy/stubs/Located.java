package dev.understudy.stubs;

import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import java.util.function.Supplier;

/** Gives a place to the complaints of code that knows none. */
final class Located {
  private Located() {}

  static <T> T at(Node node, Supplier<T> step) {
    try {
      return step.get();
    } catch (InvalidInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(node.position(), String.valueOf(e.getMessage()));
    }
  }
}
