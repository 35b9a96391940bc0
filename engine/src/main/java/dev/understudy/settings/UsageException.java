package dev.understudy.settings;

/** Settings that cannot be used, or not together. The command line exits with 2. */
public final class UsageException extends RuntimeException {
  /** The message is one plain sentence. */
  public UsageException(String message) {
    super(message);
  }
}
