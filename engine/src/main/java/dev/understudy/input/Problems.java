package dev.understudy.input;

import dev.understudy.Internal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects problems, so that one run reports them all. Safe from any thread. */
@Internal
public final class Problems {
  // A set, because a YAML anchor brings the same fault to each place that uses it.
  private final Set<Problem> errors = new LinkedHashSet<>();
  private final List<Problem> notes = new ArrayList<>();
  private final Set<Problem> warnings = new LinkedHashSet<>();
  private final Map<PassedOver, Set<Problem>> passedOver = new EnumMap<>(PassedOver.class);

  private boolean namesEachFile;

  /** Gives each file that is passed over a note of its own. */
  public synchronized void nameEachFile() {
    namesEachFile = true;
  }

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

  /** Records that something which looks meant for us is not used. It does not stop loading. */
  public synchronized void warn(Position position, String message) {
    warnings.add(new Problem(position, message));
  }

  /** Records that a file is not used. Several of a kind come to one of the {@link #notes}. */
  public synchronized void passOver(PassedOver kind, Position file, String message) {
    passedOver
        .computeIfAbsent(kind, first -> new LinkedHashSet<>())
        .add(new Problem(file, message));
  }

  /** Records all but the errors of others, which no thread is adding to any more. */
  public synchronized void addRemarksOf(Problems others) {
    notes.addAll(others.notes);
    warnings.addAll(others.warnings);
    others.passedOver.forEach(
        (kind, files) -> files.forEach(file -> passOver(kind, file.position(), file.message())));
  }

  /** Turns the warnings so far into errors. */
  public synchronized void failOnWarnings() {
    errors.addAll(warnings);
    warnings.clear();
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
    List<Problem> all = new ArrayList<>(notes);
    passedOver.forEach(
        (kind, files) ->
            all.addAll(namesEachFile ? files : List.of(kind.sumUp(List.copyOf(files)))));
    return List.copyOf(all);
  }

  /** The warnings so far. */
  public synchronized List<Problem> warnings() {
    return List.copyOf(warnings);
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
