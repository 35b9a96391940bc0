package dev.understudy;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value that is made on first use. Safe from any thread. Guava's is no Java supplier in the
 * Android flavour that grpc-java brings.
 */
@Internal
public final class Lazy<T> implements Supplier<T> {
  private final Supplier<T> maker;
  private volatile @Nullable T value;

  /** Nothing is made yet. */
  public Lazy(Supplier<T> maker) {
    this.maker = maker;
  }

  @Override
  public T get() {
    T made = value;
    return made != null ? made : make();
  }

  private synchronized T make() {
    T made = value;
    if (made == null) {
      made = maker.get();
      value = made;
    }
    return made;
  }
}
