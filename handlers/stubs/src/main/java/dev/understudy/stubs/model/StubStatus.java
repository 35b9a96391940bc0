package dev.understudy.stubs.model;

/** What has become of a stub. It stays the same object when the stub is read for a new schema. */
public final class StubStatus {
  /** The scope that the stub was added to. */
  public final String scope;

  /** Whether it has answered a call since the last reset. */
  public volatile boolean used;

  /** Whether it was taken out of the library. */
  public volatile boolean removed;

  public StubStatus(String scope) {
    this.scope = scope;
  }
}
