package dev.understudy.testkit;

import dev.understudy.call.Call;
import dev.understudy.input.Position;
import dev.understudy.schema.Schema;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What went wrong in a scope where no test could see it: stubs and verifications that were begun
 * and never finished, and what lambdas and handlers threw on the server's threads. Safe from any
 * thread.
 */
final class LooseEnds {
  private static final int MAX_KEPT = 100;

  /** Compared by identity, as a loop begins many at one line. */
  static final class End extends RuntimeException {
    private final boolean isStub;

    /** It has no stack trace, which would only point here. */
    private End(String text, @Nullable Throwable cause, boolean isStub) {
      super(text, cause, false, false);
      this.isStub = isStub;
    }

    private boolean failsTest() {
      return getCause() == null ? !isStub : getCause() instanceof AssertionError;
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString") // The class's name would say nothing to a user.
    public String toString() {
      return "Understudy: " + getMessage();
    }
  }

  private final Set<End> open = new LinkedHashSet<>();

  /** A line to add to a test's failure. */
  static Throwable clue(String text) {
    return new End(text, null, false);
  }

  End stub(Position place) {
    return add(
        new End(
            place
                + ": this stub was never given an answer, so it was not in force; add reply(), stream(), error(), fault() or hold()",
            null,
            true));
  }

  End answer(Position place) {
    return add(
        new End(
            place
                + ": then() is followed by no answer, so the one before it goes on for ever; add reply() or error()",
            null,
            true));
  }

  End verification(Position place) {
    return add(
        new End(
            place
                + ": this verification checked nothing; end it with once(), times(), never(), atLeast(), atMost() or inOrder()",
            null,
            false));
  }

  void thrown(Call call, Throwable failure) {
    String where =
        " while answering call #" + call.id() + " to " + Schema.nameOf(call.method()) + ": ";
    add(
        new End(
            failure instanceof AssertionError
                ? "an assertion failed" + where + failure.getMessage()
                : "an exception was thrown" + where + failure,
            failure,
            false));
  }

  synchronized void tie(End end) {
    open.remove(end);
  }

  /** The stubs that have no answer, which are then forgotten. */
  synchronized List<String> takeStubs() {
    List<End> stubs = open.stream().filter(end -> end.isStub).toList();
    stubs.forEach(open::remove);
    return stubs.stream().map(End::getMessage).toList();
  }

  /** Adds them to a failure as its likely causes. They stay, as a test may catch that failure. */
  synchronized <T extends Throwable> T explain(T failure) {
    List<Throwable> known = List.of(failure.getSuppressed());
    open.stream().filter(end -> !known.contains(end)).forEach(failure::addSuppressed);
    return failure;
  }

  /** Takes over another's. */
  void adopt(LooseEnds other) {
    other.take().forEach(this::add);
  }

  /**
   * Forgets them all, and gives the failure that they amount to, if any. A stub without an answer
   * only gets a warning, as it is no false verdict: a test may even mean to leave it so.
   */
  @Nullable AssertionError conclude() {
    List<End> all = take();
    all.stream().filter(end -> end.isStub).map(End::getMessage).distinct().forEach(TestLog::warn);
    List<String> lines =
        all.stream().filter(End::failsTest).map(End::getMessage).distinct().toList();
    if (lines.isEmpty()) {
      return null;
    }
    AssertionError failure = new AssertionError(String.join("\n", lines));
    for (End end : all) {
      if (end.getCause() instanceof AssertionError && failure.getCause() == null) {
        failure.initCause(end.getCause());
      } else if (end.getCause() != null) {
        failure.addSuppressed(end);
      }
    }
    return failure;
  }

  private synchronized List<End> take() {
    List<End> all = List.copyOf(open);
    open.clear();
    return all;
  }

  /** Those that only explain must not fill the room, and keep out what fails a test. */
  private synchronized End add(End end) {
    if (open.size() < (end.failsTest() ? MAX_KEPT : MAX_KEPT / 2)) {
      open.add(end);
    }
    return end;
  }
}
