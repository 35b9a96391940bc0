package dev.understudy.client;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a local call: holds messages until the reader asks for them, and tells the
 * writer when there is room. Safe from any thread; no callback runs under its lock.
 */
final class Pipe {
  /** The same as grpc-java's threshold. */
  private static final int ROOM = 32 << 10;

  /** Makes empty messages count too. */
  private static final int MESSAGE_OVERHEAD = 32;

  private final Executor executor;
  private final Consumer<byte[]> reader;
  private final Runnable onRoom;

  // Guarded by this.
  private final Queue<byte[]> messages = new ArrayDeque<>(2);
  private final Queue<Runnable> signals = new ArrayDeque<>(2);
  private long bytes;
  private long demand;

  // Reading lowers this only once it is full, so a writer lets go of its thread now and then even
  // when the reader keeps up.
  private long used;
  private boolean ended;
  private @Nullable Runnable last;
  private boolean delivering = true;

  /** A pipe that delivers nothing until it is {@linkplain #open opened}. */
  Pipe(Executor executor, Consumer<byte[]> reader, Runnable onRoom) {
    this.executor = executor;
    this.reader = reader;
    this.onRoom = onRoom;
  }

  void open() {
    executor.execute(this::deliver);
  }

  synchronized boolean hasRoom() {
    return !ended && used < ROOM;
  }

  void add(byte[] message) {
    synchronized (this) {
      if (ended) {
        return;
      }
      messages.add(message);
      bytes += MESSAGE_OVERHEAD + message.length;
      used += MESSAGE_OVERHEAD + message.length;
    }
    wake();
  }

  /** Runs a task on the reader's side, ahead of any message not yet delivered. */
  void signal(Runnable task) {
    synchronized (this) {
      signals.add(task);
    }
    wake();
  }

  void request(int count) {
    synchronized (this) {
      demand += count;
    }
    wake();
  }

  /** Takes no more messages, and runs a task once the reader has had them all. */
  void end(Runnable then) {
    synchronized (this) {
      if (ended) {
        return;
      }
      ended = true;
      last = then;
    }
    wake();
  }

  /** Drops whatever has not been delivered, and all that comes later. */
  synchronized void discard() {
    ended = true;
    last = null;
    messages.clear();
  }

  private void wake() {
    synchronized (this) {
      if (delivering || (demand == 0 && !messages.isEmpty() && signals.isEmpty())) {
        return;
      }
      delivering = true;
    }
    executor.execute(this::deliver);
  }

  private void deliver() {
    for (Runnable step = nextStep(); step != null; step = nextStep()) {
      step.run();
    }
  }

  private synchronized @Nullable Runnable nextStep() {
    if (!signals.isEmpty()) {
      return signals.remove();
    }
    if (demand > 0 && !messages.isEmpty()) {
      byte[] message = messages.remove();
      demand--;
      bytes -= MESSAGE_OVERHEAD + message.length;
      return () -> reader.accept(message);
    }
    if (used >= ROOM && bytes < ROOM && !ended) {
      used = bytes;
      return onRoom;
    }
    Runnable ending = messages.isEmpty() ? last : null;
    if (ending == null) {
      delivering = false;
    } else {
      last = null;
    }
    return ending;
  }
}
