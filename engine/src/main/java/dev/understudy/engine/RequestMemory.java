package dev.understudy.engine;

import io.grpc.Status;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that the requests of all open calls may take together: a third of the heap. */
final class RequestMemory {
  /** A call that holds less is not counted; the limit on open calls allows for it. */
  private static final int UNCOUNTED = 8 << 10;

  /** Other calls may take the room that was made. */
  private static final int MAX_TRIES = 3;

  private static final long STALLED_NANOS = TimeUnit.SECONDS.toNanos(1);

  // The parts of a share.
  private static final int ARRIVING = 0;
  private static final int DELIVERED = 1;
  private static final int KEPT = 2;

  private final long limit = Runtime.getRuntime().maxMemory() / 3;
  private final AtomicLong used = new AtomicLong();
  private final Fairness fairness;

  RequestMemory(Set<EngineCall> open) {
    fairness =
        new Fairness(
            open, EngineCall::requestMemory, EngineCall::isStalled, limit, "memory for requests");
  }

  long used() {
    return used.get();
  }

  /** What one call holds. Each change says whether there was room; if not, the call has ended. */
  final class Share {
    private final EngineCall call;

    // Changed under this.
    private final long[] parts = new long[3];
    private volatile long counted;
    private volatile long changedAt;
    private volatile boolean released;

    Share(EngineCall call) {
      this.call = call;
    }

    /** The transport now holds this much for requests that it has yet to deliver. */
    boolean arriving(long bytes) {
      return change(ARRIVING, bytes);
    }

    /** The latest request takes this much. */
    boolean delivered(long bytes) {
      return change(DELIVERED, bytes);
    }

    /** The requests before and after that one take this much more, or less. */
    boolean keptMore(long bytes) {
      return change(KEPT, bytes);
    }

    long counted() {
      return counted;
    }

    boolean isStalled() {
      return System.nanoTime() - changedAt > STALLED_NANOS;
    }

    synchronized void release() {
      used.addAndGet(-counted);
      counted = 0;
      released = true;
    }

    private boolean change(int part, long bytes) {
      for (int tries = 1; ; tries++) {
        long wanted = hold(part, bytes);
        if (wanted == 0) {
          return !released;
        }
        long more = wanted - counted;
        long missing = used.get() + more - limit;
        if (wanted > limit
            || tries == MAX_TRIES
            || (missing > 0 && !fairness.makeRoom(call, more, missing))) {
          call.interrupt(refusal(wanted), false);
          return false;
        }
      }
    }

    /** Gives 0, or else the total for which there is no room, and then has changed nothing. */
    private synchronized long hold(int part, long bytes) {
      if (released) {
        return 0;
      }
      long before = parts[part];
      long after = part == KEPT ? before + bytes : bytes;
      long total = parts[ARRIVING] + parts[DELIVERED] + parts[KEPT] - before + after;
      long nowCounted = total <= UNCOUNTED ? 0 : total;
      long growth = nowCounted - counted;
      if (growth != 0
          && used.getAndUpdate(sum -> sum + growth > limit ? sum : sum + growth) + growth > limit) {
        return total;
      }
      if (growth != 0) {
        changedAt = System.nanoTime();
      }
      counted = nowCounted;
      parts[part] = after;
      return 0;
    }
  }

  private Status refusal(long wanted) {
    String room = " the " + (limit >> 20) + " MiB of memory that requests may take; ";
    return Status.RESOURCE_EXHAUSTED.withDescription(
        wanted > limit
            ? "decoding the request needs about "
                + ((wanted >> 20) + 1)
                + " MiB, which is over"
                + room
                + "raise -Xmx"
            : "other open calls are using" + room + "try again, or raise -Xmx");
  }
}
