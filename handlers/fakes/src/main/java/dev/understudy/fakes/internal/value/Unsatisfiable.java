package dev.understudy.fakes.internal.value;

/** No value was found for something. The message says for what, and why. */
public final class Unsatisfiable extends RuntimeException {
  public Unsatisfiable(String message) {
    super(message, null, false, false);
  }
}
