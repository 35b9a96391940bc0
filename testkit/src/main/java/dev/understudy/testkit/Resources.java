package dev.understudy.testkit;

import java.util.ArrayDeque;
import java.util.Deque;

/** What a server holds beside its engine and port. Closed newest first. */
final class Resources {
  private final Deque<Runnable> closers = new ArrayDeque<>();

  void add(Runnable closer) {
    closers.push(closer);
  }

  void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
