package dev.understudy.input;

import dev.understudy.Internal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects problems, so that one run reports them all. Safe from any thread. */
@Internal
public final class Problems {
  // A set, because a YAML anchor brings the same fault to each place that uses it.
  private final Set<Problem> errors = new LinkedHashSet<>();
  private final List<Problem> notes = new ArrayList<>();

  /** Records an error. */
  public void add(Position position, String message) {
    add(new Problem(position, message));
  }

  /** Records an error. */
  public synchronized void add(Problem problem) {
    errors.add(problem);
  }

  /** Records something that the user should know, but that does not stop loading. */
  public synchronized void note(Position position, String message) {
    notes.add(new Problem(position, message));
  }

  /** Runs a step, recording its {@link InvalidInputException}, if any, and then giving null. */
  public <T> @Nullable T attempt(Supplier<T> step) {
    try {
      return step.get();
    } catch (InvalidInputException e) {
      e.problems().forEach(this::add);
      return null;
    }
  }

  /** The errors so far. */
  public synchronized List<Problem> errors() {
    return List.copyOf(errors);
  }

  /** The notes so far. */
  public synchronized List<Problem> notes() {
    return List.copyOf(notes);
  }

  /** Whether any error was recorded. */
  public synchronized boolean hasErrors() {
    return !errors.isEmpty();
  }

  /** Throws all errors as one {@link InvalidInputException}, if there are any. */
  public void throwIfAny() {
    if (hasErrors()) {
      throw new InvalidInputException(errors());
    }
  }
}
