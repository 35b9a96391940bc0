package dev.understudy.engine;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The memory that the requests of all open calls may take together: a third of the heap. */
final class RequestMemory {
  /** A call that holds less is not counted; the limit on open calls allows for it. */
  static final int UNCOUNTED = 8 << 10;

  private final long limit = Runtime.getRuntime().maxMemory() / 3;
  private final AtomicLong used = new AtomicLong();

  /** What one call holds. Each method gives null, or a refusal after which nothing has changed. */
  final class Share {
    private long arriving;
    private long delivered;
    private boolean released;

    /** The transport now holds this much for requests that it has yet to deliver. */
    synchronized @Nullable Status arriving(long bytes) {
      return hold(bytes, delivered);
    }

    /** The latest request takes this much. */
    synchronized @Nullable Status delivered(long bytes) {
      return hold(arriving, bytes);
    }

    synchronized void release() {
      used.addAndGet(-arriving - delivered);
      released = true;
    }

    private @Nullable Status hold(long nowArriving, long nowDelivered) {
      if (released) {
        return Status.CANCELLED;
      }
      long growth = nowArriving + nowDelivered - arriving - delivered;
      long before = used.getAndUpdate(sum -> sum + growth > limit ? sum : sum + growth);
      if (before + growth > limit) {
        return refusal(nowArriving + nowDelivered);
      }
      arriving = nowArriving;
      delivered = nowDelivered;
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
