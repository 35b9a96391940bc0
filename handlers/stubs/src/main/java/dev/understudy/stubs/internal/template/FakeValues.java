package dev.understudy.stubs.internal.template;

import java.util.function.Function;
import java.util.random.RandomGenerator;

/** Makes up values for {@code fake('email')}. */
@FunctionalInterface
public interface FakeValues {
  /**
   * A maker of what suits a field of this name: a string, a long or a double. This may take a
   * second; the maker is quick, and safe from any thread.
   *
   * @throws IllegalArgumentException if the name suggests nothing
   */
  Function<RandomGenerator, Object> named(String name);
}
