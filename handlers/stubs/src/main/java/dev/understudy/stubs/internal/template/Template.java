package dev.understudy.stubs.internal.template;

import io.grpc.StatusRuntimeException;

/** Something that a stub gives, which may depend on the call. Safe from any thread. */
@FunctionalInterface
public interface Template<T> {
  /**
   * The value for one call.
   *
   * @throws StatusRuntimeException {@code INTERNAL}, naming the stub's line, if it cannot be made
   */
  T render(Bindings bindings);

  /** The same on every call. */
  record Constant<T>(T value) implements Template<T> {
    @Override
    public T render(Bindings bindings) {
      return value;
    }
  }
}
