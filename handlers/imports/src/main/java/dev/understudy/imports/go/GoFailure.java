package dev.understudy.imports.go;

/** A template cannot be parsed, run or translated. Its place is added further out. */
final class GoFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  GoFailure(String message) {
    super(message, null, false, false);
  }
}
