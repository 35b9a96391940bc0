package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.match.Subject;
import java.time.Instant;

/** The variables of an expression. Each is asked for only if the expression uses it. */
public interface Bindings extends Subject {
  /** The position in its stream of the reply being made, from 0. */
  long index();

  /** Which of the stub's matches in the scope this is, from 1. */
  default long attempt() {
    throw new IllegalStateException("no stub has matched yet");
  }

  /** How many requests have come, kept or not. */
  default long received() {
    return requests().size();
  }

  /** When the latest came. */
  default Instant receivedAt() {
    return Instant.now();
  }
}
