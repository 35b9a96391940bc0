package dev.understudy.fakes.internal.resource;

/** A method cannot be bound with confidence. The message says why. */
final class Unbound extends RuntimeException {
  Unbound(String reason) {
    super(reason, null, false, false);
  }
}
