package dev.understudy.core;

import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reloads when the loader's files have changed, and have then stopped changing. */
final class Watcher implements AutoCloseable {
  private static final long POLL_MILLIS = 150;
  private static final long MAX_POLL_MILLIS = 600;

  /** An editor or a checkout writes in several steps. Loading between them would see half. */
  private static final long SETTLE_MILLIS = 60;

  /** A file that never rests must not hold back changes to the others. */
  private static final int MAX_SETTLE_ROUNDS = 8;

  private final Loader loader;
  private final Runnable reload;
  private final Thread thread = new Thread(this::run, "understudy-watch");

  private final @Nullable Path settings;
  private final Log log;
  private FileStamps settingsRead;

  Watcher(Loader loader, Runnable reload, @Nullable Path settings, Log log) {
    this.settings = settings;
    this.log = log;
    this.settingsRead = stamp(settings);
    this.loader = loader;
    this.reload = reload;
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    String lastFailure = "";
    try {
      while (true) {
        try {
          look();
          lastFailure = "";
        } catch (RuntimeException | Error e) {
          // A watcher that has died looks just like one that sees no change.
          if (!e.toString().equals(lastFailure)) {
            lastFailure = e.toString();
            log.print(
                e + "\nnot reloaded; still serving the last good version, and still watching");
          }
          Thread.sleep(MAX_POLL_MILLIS);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void look() throws InterruptedException {
    long start = System.nanoTime();
    Object changes = loader.changes();
    long spentMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    if (changes != null) {
      settle(changes);
      reload.run();
    }
    if (settingsRead.changed()) {
      Thread.sleep(SETTLE_MILLIS);
      settingsRead = stamp(settings);
      log.print("note: " + settings + " changed; restart the server to use its settings");
    }
    // A huge tree is looked at less often, to keep this to a fraction of one core.
    Thread.sleep(Math.max(POLL_MILLIS, Math.min(MAX_POLL_MILLIS, 4 * spentMillis)));
  }

  private static FileStamps stamp(@Nullable Path file) {
    FileStamps stamps = FileStamps.ofFeatures();
    if (file != null) {
      stamps.add(file);
    }
    return stamps;
  }

  private void settle(Object first) throws InterruptedException {
    Object earlier = first;
    for (int round = 0; round < MAX_SETTLE_ROUNDS; round++) {
      Thread.sleep(SETTLE_MILLIS);
      Object now = loader.changes();
      if (Objects.equals(now, earlier)) {
        return;
      }
      earlier = now;
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
