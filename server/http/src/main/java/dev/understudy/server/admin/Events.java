package dev.understudy.server.admin;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.understudy.journal.RecordedCall;
import dev.understudy.server.http.Response;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Feeds every {@link EventReader} from one thread, so that a flood of calls costs at most that. */
final class Events {
  private static final int MAX_READERS = 64;
  private static final long TICK_MILLIS = 50;

  /** Nothing announces open calls, so they are looked for, every so many ticks. */
  private static final int TICKS_PER_LOOK = 5;

  private final Administered server;
  private final List<EventReader> readers = new CopyOnWriteArrayList<>();
  private boolean running;

  Events(Administered server) {
    this.server = server;
  }

  Reply open(Predicate<RecordedCall> filter, CallJson form) {
    return response -> {
      EventReader reader = new EventReader(response, filter, form);
      // Before the head goes out, so that a client that has it misses nothing.
      Runnable stop = server.control().follow(reader);
      response.whenClosed(stop);
      add(reader, response);
    };
  }

  private synchronized void add(EventReader reader, Response response) {
    if (readers.size() >= MAX_READERS) {
      Reply.error(503, MAX_READERS + " event streams are open; close one").sendTo(response);
      return;
    }
    reader.begin();
    readers.add(reader);
    response.whenClosed(() -> readers.remove(reader));
    if (!running) {
      running = true;
      Thread thread = new Thread(this::run, "understudy-events");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private synchronized boolean goesOn() {
    running = !readers.isEmpty();
    return running;
  }

  private void run() {
    for (long tick = 0; goesOn(); tick++) {
      List<RecordedCall> open = tick % TICKS_PER_LOOK == 0 ? openCalls() : null;
      readers.forEach(reader -> reader.feed(open));
      Uninterruptibles.sleepUninterruptibly(TICK_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private @Nullable List<RecordedCall> openCalls() {
    try {
      return server.control().openCalls();
    } catch (StatusRuntimeException storeIsDown) {
      return null;
    }
  }
}
