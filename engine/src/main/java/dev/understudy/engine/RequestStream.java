package dev.understudy.engine;

import dev.understudy.call.Payload;
import dev.understudy.call.RequestLog;
import dev.understudy.journal.Recording;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream of requests from the transport into the journal. A verdict must be true of all
 * that the server received, and not only of what a handler cared to read. So this reads a little
 * ahead of the handler, and for a moment after it has ended the call; and when even that may have
 * left something unread, it tells the journal so. Safe from any thread.
 */
final class RequestStream {
  /** Room for a burst of small requests, and little enough that a slow handler slows its client. */
  private static final int MAX_BYTES_AHEAD = 1 << 10;

  private static final int MESSAGE_OVERHEAD = 32;

  /** After a larger request, the next is likely to be large too, and is not read ahead. */
  private static final int MAX_SIZE_TO_READ_AHEAD = 64 << 10;

  /** How far to read on after the end: until the client has paused so long, and at most. */
  record Grace(Duration pause, Duration time, long bytes) {
    /** Enough for the requests that were sent together. */
    static final Grace BRIEF = new Grace(Duration.ofMillis(25), Duration.ofMillis(100), 256 << 10);

    /** The requests of a miss are what the user needs, in order to write a stub for it. */
    static final Grace FOR_A_MISS =
        new Grace(Duration.ofMillis(500), Duration.ofSeconds(3), 16 << 20);
  }

  private final Exchange exchange;
  private final Recording recording;
  private final RequestLog.Budget budget;

  // Guarded by this.
  private final ArrayDeque<Payload> ahead = new ArrayDeque<>(2);
  private long bytesAhead;
  private int sizeInHand;
  private boolean asked;
  private boolean paused;
  private boolean midMessage;
  private boolean halfClosed;
  private boolean over;
  private long lastHeard;
  private long bytesToReadOn;

  /** Ends the call on the wire. It is there while this reads on after the handler's end. */
  private @Nullable Runnable lastWord;

  RequestStream(Exchange exchange, Recording recording, RequestLog.Budget budget) {
    this.exchange = exchange;
    this.recording = recording;
    this.budget = budget;
  }

  /** Asks the transport for another request, if there is room for one. */
  void readOn() {
    synchronized (this) {
      if (asked || halfClosed || over) {
        return;
      }
      asked =
          lastWord != null
              || (bytesAhead < MAX_BYTES_AHEAD && sizeInHand <= MAX_SIZE_TO_READ_AHEAD);
      pause(!asked);
      if (!asked) {
        return;
      }
    }
    exchange.request(1);
  }

  /** Takes a request from the transport. False if no handler will get it. */
  boolean add(Payload request) {
    boolean wanted;
    synchronized (this) {
      if (over) {
        return false;
      }
      asked = false;
      midMessage = false;
      recording.request(request);
      wanted = lastWord == null;
      if (wanted) {
        ahead.add(request);
        bytesAhead += MESSAGE_OVERHEAD + (long) request.size();
      } else {
        lastHeard = System.nanoTime();
        bytesToReadOn -= request.size();
        if (bytesToReadOn >= 0) {
          return false;
        }
      }
    }
    if (!wanted) {
      stop(false);
    }
    return wanted && budget.change(request.size());
  }

  /** The transport holds part of a large request. */
  synchronized void partArrived() {
    midMessage = true;
    lastHeard = System.nanoTime();
  }

  void halfClose() {
    synchronized (this) {
      if (over) {
        return;
      }
      halfClosed = true;
      midMessage = false;
      pause(false);
      recording.halfClosed();
      if (lastWord == null) {
        return;
      }
    }
    stop(true);
  }

  /** The next request for the handler, or null if none has come. */
  @Nullable Payload poll(boolean hasWaited) {
    Payload next;
    synchronized (this) {
      next = ahead.poll();
      sizeInHand = next == null ? 0 : next.size();
      if (next == null) {
        return null;
      }

      bytesAhead -= MESSAGE_OVERHEAD + (long) next.size();
      if (hasWaited) {
        recording.taken(ahead.size() + 1);
      }
    }
    return budget.change(-next.size()) ? next : null;
  }

  /** Whether the handler has had every request. */
  synchronized boolean isExhausted() {
    return halfClosed && ahead.isEmpty();
  }

  /** Runs a task once the client has finished or paused, or the grace is over. */
  void readRest(Grace grace, ScheduledExecutorService timers, Runnable then) {
    long now = System.nanoTime();
    boolean needless;
    synchronized (this) {
      needless = halfClosed || over;
      ahead.clear();
      bytesToReadOn = grace.bytes();
      lastHeard = now;
      lastWord = then;
    }
    if (needless) {
      stop(true);
      return;
    }
    // The status must still reach a client that is in a hurry.
    Deadline deadline = exchange.context().getDeadline();
    long left = deadline == null ? Long.MAX_VALUE : deadline.timeRemaining(TimeUnit.NANOSECONDS);
    long total = Math.min(grace.time().toNanos(), left / 2);
    readOn();
    watch(grace.pause().toNanos(), now + total, timers);
  }

  /**
   * Reads no more, and runs the task of {@link #readRest} if it is waiting.
   *
   * @param caughtUp false if the client may have sent something that was not read
   */
  void stop(boolean caughtUp) {
    Runnable task;
    synchronized (this) {
      if (!over && !halfClosed) {
        recording.endedEarly(paused || !caughtUp);
      }
      over = true;
      task = lastWord;
      lastWord = null;
    }
    if (task != null) {
      task.run();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It looks once more at most, and finds it over.
  private void watch(long pause, long limit, ScheduledExecutorService timers) {
    long now = System.nanoTime();
    long silence;
    synchronized (this) {
      if (over) {
        return;
      }
      silence = midMessage ? 0 : now - lastHeard;
    }
    long untilPaused = pause - silence;
    if (untilPaused <= 0 || limit - now <= 0) {
      stop(silence >= Grace.BRIEF.pause().toNanos());
      return;
    }
    try {
      timers.schedule(
          () -> watch(pause, limit, timers),
          Math.min(untilPaused, limit - now),
          TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException engineClosed) {
      stop(false);
    }
  }

  private void pause(boolean now) {
    if (paused != now) {
      paused = now;
      recording.unread(now);
    }
  }
}
