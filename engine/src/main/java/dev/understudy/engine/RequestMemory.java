package dev.understudy.engine;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The memory that the requests of all open calls may take together: a third of the heap. */
final class RequestMemory {
  /** A call that holds less is not counted; the limit on open calls allows for it. */
  private static final int UNCOUNTED = 8 << 10;

  private final long limit = Runtime.getRuntime().maxMemory() / 3;
  private final AtomicLong used = new AtomicLong();

  /** What one call holds. Each method gives null, or a refusal after which nothing has changed. */
  final class Share {
    private long arriving;
    private long delivered;
    private long kept;
    private long counted;
    private boolean released;

    /** The transport now holds this much for requests that it has yet to deliver. */
    synchronized @Nullable Status arriving(long bytes) {
      return hold(bytes, delivered, kept);
    }

    /** The latest request takes this much. */
    synchronized @Nullable Status delivered(long bytes) {
      return hold(arriving, bytes, kept);
    }

    /** The requests before and after that one take this much more, or less. */
    synchronized @Nullable Status keptMore(long bytes) {
      return hold(arriving, delivered, kept + bytes);
    }

    synchronized void release() {
      used.addAndGet(-counted);
      counted = 0;
      released = true;
    }

    private @Nullable Status hold(long nowArriving, long nowDelivered, long nowKept) {
      if (released) {
        return Status.CANCELLED;
      }
      long total = nowArriving + nowDelivered + nowKept;
      long growth = (total <= UNCOUNTED ? 0 : total) - counted;
      if (growth != 0
          && used.getAndUpdate(sum -> sum + growth > limit ? sum : sum + growth) + growth > limit) {
        return refusal(total);
      }
      counted += growth;
      arriving = nowArriving;
      delivered = nowDelivered;
      kept = nowKept;
      return null;
    }
  }

  private Status refusal(long wanted) {
    String room = " the " + (limit >> 20) + " MiB of memory that requests may take; ";
    return Status.RESOURCE_EXHAUSTED.withDescription(
        wanted > limit
            ? "decoding the request needs about "
                + (wanted >> 20)
                + " MiB, which is over"
                + room
                + "raise -Xmx"
            : "other open calls are using" + room + "try again, or raise -Xmx");
  }
}
