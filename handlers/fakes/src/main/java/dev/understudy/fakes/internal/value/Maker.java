package dev.understudy.fakes.internal.value;

/** Makes values for one field, or for the items of one list. Safe from any thread. */
@FunctionalInterface
public interface Maker {
  /**
   * A value as {@code DynamicMessage} takes it. It is likely, not certain, to meet the rules.
   *
   * @throws Unsatisfiable if the rules ask for more than a reply may hold
   */
  Object make(Draw draw);
}
