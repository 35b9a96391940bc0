package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.match.CallPattern;
import io.grpc.StatusRuntimeException;

/** A stub's {@code if}. Safe from any thread. */
public interface Condition {
  /**
   * Whether it holds. Reading a map key or list element that is not there counts as false.
   *
   * @throws StatusRuntimeException {@code INTERNAL}, naming the stub's line, on any other failure
   */
  boolean holds(Bindings bindings);

  /** The expression as written. */
  String source();

  /** Whether it is users' Java, which has to be kept off the transport's threads. */
  default boolean mayBlock() {
    return false;
  }

  /** A pattern that every call fits for which this holds, by which the index can file a stub. */
  default CallPattern required() {
    return CallPattern.ANY;
  }
}
