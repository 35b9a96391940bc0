package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.match.Subject;

/** The variables of an expression. Each is asked for only if the expression uses it. */
public interface Bindings extends Subject {
  /** The position in its stream of the reply being made, from 0. */
  long index();
}
