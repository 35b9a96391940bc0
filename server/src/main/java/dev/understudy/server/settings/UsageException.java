package dev.understudy.server.settings;

/** A mistake on the command line itself, which exits with 2. */
public final class UsageException extends RuntimeException {
  /** The message is one plain sentence. */
  public UsageException(String message) {
    super(message);
  }
}
