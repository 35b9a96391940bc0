package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Ends the process, with a word of why, when its memory has run out. Left alone, Java would collect
 * garbage for ever, or go on without a thread that it needs. Watching and ending allocate nothing.
 */
final class HeapGuard {
  private static final int EXIT_CODE = 3;
  private static final long LOOK_MILLIS = 500;

  /** Long enough for one oversized reload or request to fail by itself. */
  private static final int LOOKS_BEFORE_EXIT = 30;

  private static final int LOOKS_BEFORE_TROUBLE = 4;
  private static final long MAX = Runtime.getRuntime().maxMemory();

  /** Named this early because finding a class for the first time takes memory. */
  private static final Class<OutOfMemoryError> OUT_OF_MEMORY = OutOfMemoryError.class;

  private final PrintStream err;
  private final byte[] lastWords =
      ("understudy: out of memory, with a heap of "
              + (MAX >> 20)
              + " MiB; raise it with JAVA_OPTS=-Xmx..."
              + System.lineSeparator())
          .getBytes(UTF_8);
  private final Thread watcher = new Thread(this::watch, "understudy-heap");

  /** Apart from the watcher, as nobody may be reading standard error. */
  private final Thread speaker = new Thread(this::speak, "understudy-last-words");

  private volatile int strainedLooks;
  private volatile boolean lostAThread;
  private volatile boolean ending;
  private GarbageCollectorMXBean[] collectors = {};

  private HeapGuard(PrintStream err) {
    this.err = err;
  }

  static HeapGuard start(PrintStream err) {
    HeapGuard guard = new HeapGuard(err);
    Thread.setDefaultUncaughtExceptionHandler(guard::threadDied);
    for (Thread thread : List.of(guard.watcher, guard.speaker)) {
      thread.setDaemon(true);
      thread.start();
    }
    return guard;
  }

  @Nullable String trouble() {
    return strainedLooks >= LOOKS_BEFORE_TROUBLE ? "the heap is full; raise -Xmx" : null;
  }

  private void threadDied(Thread thread, Throwable cause) {
    if (OUT_OF_MEMORY.isInstance(cause)) {
      lostAThread = true;
    } else {
      err.print("Exception in thread \"" + thread.getName() + "\" ");
      cause.printStackTrace(err);
    }
  }

  private void watch() {
    Runtime runtime = Runtime.getRuntime();
    try {
      while (!lostAThread && strainedLooks < LOOKS_BEFORE_EXIT) {
        long began = System.nanoTime();
        long collecting = collectingMillis();
        LockSupport.parkNanos(LOOK_MILLIS * 1_000_000);
        long used = runtime.totalMemory() - runtime.freeMemory();
        long millis = (System.nanoTime() - began) / 1_000_000;
        boolean strained = used > MAX / 5 * 4 && collectingMillis() - collecting > millis / 5 * 4;
        strainedLooks =
            strained
                ? strainedLooks + (int) Math.min(LOOKS_BEFORE_TROUBLE, millis / LOOK_MILLIS)
                : Math.max(0, strainedLooks - LOOKS_BEFORE_TROUBLE);
        if (collectors.length == 0) {
          // After the first look, so as not to slow the start, and while there is room to load it.
          collectors =
              ManagementFactory.getGarbageCollectorMXBeans().toArray(GarbageCollectorMXBean[]::new);
        }
      }
    } finally {
      // Only a want of memory fails the watch, though it may come wrapped in any error.
      ending = true;
      LockSupport.unpark(speaker);
      LockSupport.parkNanos(2_000_000_000);
      runtime.halt(EXIT_CODE);
    }
  }

  private long collectingMillis() {
    long sum = 0;
    for (GarbageCollectorMXBean collector : collectors) {
      sum += collector.getCollectionTime();
    }
    return sum;
  }

  private void speak() {
    while (!ending) {
      LockSupport.park();
    }
    err.write(lastWords, 0, lastWords.length);
    Runtime.getRuntime().halt(EXIT_CODE);
  }
}
