package dev.understudy.testkit;

import java.util.concurrent.atomic.AtomicBoolean;

/** A time in which the server is down. Closing this, or a reset, brings it back. */
public final class Outage implements AutoCloseable {
  private final Scope scope;
  private final AtomicBoolean closed = new AtomicBoolean();

  Outage(Scope scope) {
    this.scope = scope;
  }

  /**
   * Brings the server back, with its ports, stubs, state and journal. A second call does nothing.
   */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      scope.endOutage();
    }
  }
}
