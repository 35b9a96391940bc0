package dev.understudy.server.log;

import static java.util.stream.Collectors.joining;

import dev.understudy.core.Log;
import dev.understudy.input.Words;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/**
 * A running server's standard error. Only its own thread writes there, so a full pipe stalls
 * nothing else; and what clients can cause is rationed, then summed up once a second.
 */
public final class TerminalLog implements Log, AutoCloseable {
  private static final int LINES_PER_SECOND = 100;
  private static final int MAX_LINE = 1000;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final PrintStream out;
  private final BlockingQueue<Runnable> queue = new ArrayBlockingQueue<>(1024);
  private final AtomicInteger allowance = new AtomicInteger(LINES_PER_SECOND);
  private final Map<String, LongAdder> unlogged = new ConcurrentHashMap<>();
  private final Thread thread = new Thread(this::run, "understudy-log");

  /** Starts the writing thread. */
  public TerminalLog(PrintStream out) {
    this.out = out;
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void print(String text) {
    if (!queue.offer(() -> out.println(text))) {
      count("messages");
    }
  }

  @Override
  public void event(String kind, Supplier<String> line, Supplier<List<String>> details) {
    if (allowance.get() <= 0 || allowance.decrementAndGet() < 0) {
      count(kind);
      return;
    }
    String text =
        oneLine(line.get())
            + details.get().stream()
                .map(detail -> System.lineSeparator() + "  " + oneLine(detail))
                .collect(joining());
    if (!queue.offer(() -> out.println(text))) {
      count(kind);
    }
  }

  /** Waits for what has been queued to be written, but not for long: nobody may be reading. */
  public void flush() {
    CountDownLatch written = new CountDownLatch(1);
    try {
      boolean unused =
          queue.offer(this::summarise)
              && queue.offer(written::countDown)
              && written.await(500, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    flush();
    thread.interrupt();
  }

  private void count(String kind) {
    LongAdder known = unlogged.get(kind);
    (known != null ? known : unlogged.computeIfAbsent(kind, unused -> new LongAdder())).increment();
  }

  private void run() {
    long nextSecond = System.nanoTime() + SECOND;
    try {
      while (true) {
        Runnable write = queue.poll(nextSecond - System.nanoTime(), TimeUnit.NANOSECONDS);
        if (write != null) {
          write.run();
        }
        if (System.nanoTime() - nextSecond >= 0) {
          // While a flood lasts, a few lines a second are enough to show what it is.
          allowance.set(summarise() ? LINES_PER_SECOND / 20 : LINES_PER_SECOND);
          nextSecond = System.nanoTime() + SECOND;
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean summarise() {
    List<String> counts = new ArrayList<>();
    new TreeMap<>(unlogged)
        .forEach(
            (kind, count) -> {
              long sum = count.sumThenReset();
              if (sum > 0) {
                counts.add(sum + " " + kind);
              }
            });
    if (!counts.isEmpty()) {
      out.println("... and, too many to list: " + String.join(", ", counts));
    }
    return !counts.isEmpty();
  }

  /** A client's text must not start a line of its own, nor steer the terminal. */
  private static String oneLine(String text) {
    return Words.printable(Words.shorten(text, MAX_LINE));
  }
}
