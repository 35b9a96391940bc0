package dev.understudy.schema.internal.options;

/** Ends the reading of an option that depends on something whose problem was reported. */
final class AlreadyReported extends RuntimeException {
  AlreadyReported() {
    super(null, null, false, false);
  }
}
