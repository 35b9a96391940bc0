package dev.understudy.schema.internal.source;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Spreads independent steps over the processors, when there are enough to repay the threads. */
public final class ParallelSteps {
  private static final int WORTH_THREADS = 16;

  private ParallelSteps() {}

  /** The results, in the order of the items. */
  public static <T, R> List<R> map(List<T> items, Function<T, R> step) {
    return stream(items).map(step).toList();
  }

  /** Returns when all steps are done. */
  public static <T> void forEach(List<T> items, Consumer<T> step) {
    stream(items).forEach(step);
  }

  private static <T> Stream<T> stream(List<T> items) {
    return items.size() < WORTH_THREADS ? items.stream() : items.parallelStream();
  }
}
