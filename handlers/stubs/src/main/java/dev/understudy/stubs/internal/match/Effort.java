package dev.understudy.stubs.internal.match;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.input.Position;
import io.grpc.Status;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps costly matching and expressions off the transport's threads. A step is first tried where it
 * is, counting its work. One that passes a small allowance is broken off and run again on a thread
 * for computing, where it has a time limit. So a step may change nothing until its work is done.
 *
 * <p>A unit of work is one step of a regular expression, which is about 10 nanoseconds.
 */
public final class Effort {
  private static final long INLINE_UNITS = 100_000;

  /** Spent ahead of work that cannot be counted, this moves a step to a thread for computing. */
  public static final long MUCH = INLINE_UNITS + 1;

  private static final long UNITS_BETWEEN_CHECKS = 10_000;
  private static final int MAX_SECONDS = 10;
  private static final long MAX_SIZE = Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8);

  /** Characters that are copied or compared in one unit. */
  private static final int CHARACTERS_PER_UNIT = 16;

  /** A search for text cannot be stopped, so its worst case has a limit. */
  private static final long MAX_COMPARISONS = 20_000_000_000L;

  private static final ThreadLocal<Effort> OF_THREAD = ThreadLocal.withInitial(Effort::new);

  private enum Mode {
    UNCOUNTED,
    INLINE,
    TIMED
  }

  private Mode mode = Mode.UNCOUNTED;
  private long spent;
  private long nextCheck;
  private long deadline;

  private Effort() {}

  /** Runs a step, now or later, as part of one of the call's callbacks. */
  public static void run(Call call, Consumer<Effort> step) {
    Effort effort = current();
    try {
      effort.within(Mode.INLINE, step);
    } catch (Overspent tooMuch) {
      call.compute(() -> runTimed(step));
    }
  }

  /** Gives null for work that is too much for this thread, and cannot move to another. */
  public static <T> @Nullable T ifCheap(Supplier<T> work) {
    Effort effort = current();
    if (effort.isTimed()) {
      return work.get();
    }
    AtomicReference<@Nullable T> result = new AtomicReference<>();
    try {
      effort.within(Mode.INLINE, unused -> result.set(work.get()));
      return result.get();
    } catch (Overspent tooMuch) {
      return null;
    }
  }

  /**
   * Does work here, within the time limit.
   *
   * @throws io.grpc.StatusRuntimeException {@code RESOURCE_EXHAUSTED} past a limit
   */
  public static <T> T timed(Supplier<T> work) {
    AtomicReference<@Nullable T> result = new AtomicReference<>();
    runTimed(unused -> result.set(work.get()));
    return requireNonNull(result.get());
  }

  private static void runTimed(Consumer<Effort> step) {
    try {
      current().within(Mode.TIMED, step);
    } catch (Overspent tooMuch) {
      throw Status.RESOURCE_EXHAUSTED.withDescription(tooMuch.getMessage()).asRuntimeException();
    }
  }

  /** The count of the step that this thread is running. Outside any step, nothing is counted. */
  public static Effort current() {
    return OF_THREAD.get();
  }

  /** Whether the step was moved to a thread for computing. */
  public boolean isTimed() {
    return mode == Mode.TIMED;
  }

  /** Whether a step that can pause should do so now, and let others have the thread. */
  public boolean shouldPause() {
    return spent > INLINE_UNITS / 2;
  }

  /** Counts work that is about to be done, and breaks the step off if that is too much. */
  public void spend(long units) {
    spent += units;
    if (spent <= nextCheck || mode == Mode.UNCOUNTED) {
      return;
    }
    if (mode == Mode.INLINE
        || System.nanoTime() - deadline > 0
        || Thread.currentThread().isInterrupted()) {
      throw new Overspent(
          "the stubs' patterns and expressions took over "
              + MAX_SECONDS
              + " s on this request; simplify them, or send less");
    }
    nextCheck = spent + UNITS_BETWEEN_CHECKS;
  }

  /** Counts the copying or reading of text. */
  public void spendOnText(long length) {
    spend(length / CHARACTERS_PER_UNIT);
  }

  /** Counts a search for one text in another. */
  public void spendOnSearch(long length, long soughtLength) {
    long comparisons = Math.max(0, length - soughtLength + 1) * soughtLength;
    if (comparisons > MAX_COMPARISONS) {
      refuse(
          "a stub would search "
              + length
              + " characters for "
              + soughtLength
              + ", and the two multiplied are over the limit of "
              + MAX_COMPARISONS);
    }
    spendOnText(comparisons);
  }

  /** Gives the size back, unless it is too much for a value that the stub at a place makes. */
  public long checkSize(long size, Position position) {
    if (size > MAX_SIZE) {
      refuse(
          position + ": the stub's expression makes a value of over " + (MAX_SIZE >> 20) + " MiB");
    }
    return size;
  }

  /** Breaks the step off for good, with {@code RESOURCE_EXHAUSTED}. */
  private void refuse(String reason) {
    if (mode != Mode.UNCOUNTED) {
      throw new Overspent(reason);
    }
  }

  /** Steps nest, as when choosing a stub leads to playing it. */
  private void within(Mode inner, Consumer<Effort> step) {
    Mode outerMode = mode;
    long outerSpent = spent;
    long outerCheck = nextCheck;
    long outerDeadline = deadline;
    mode = inner;
    spent = 0;
    nextCheck = INLINE_UNITS;
    if (inner == Mode.TIMED) {
      deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(MAX_SECONDS);
    }
    try {
      step.accept(this);
    } finally {
      mode = outerMode;
      spent = outerSpent;
      nextCheck = outerCheck;
      deadline = outerDeadline;
    }
  }

  /** An error, since CEL catches exceptions, and its {@code ||} and {@code exists} carry on. */
  @SuppressWarnings("ExtendsError")
  private static final class Overspent extends Error {
    Overspent(String reason) {
      super(reason, null, false, false);
    }
  }
}
