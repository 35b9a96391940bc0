package dev.understudy.testkit;

/** A time in which the server is down. Closing this, or a reset, brings it back. */
public final class Outage implements AutoCloseable {
  final Scope scope;

  Outage(Scope scope) {
    this.scope = scope;
  }

  /**
   * Brings the server back, with its ports, stubs, state and journal, unless another outage is
   * still open. This does nothing if the outage has ended.
   */
  @Override
  public void close() {
    scope.endOutages(this::equals);
  }
}
