package dev.understudy.grpc;

import dev.understudy.engine.Exchange;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Learns what grpc-java tells tracers but not the call's listener: how much of a request has
 * arrived, and why a stream ended.
 */
final class StreamWatch extends ServerStreamTracer {
  static final Context.Key<StreamWatch> KEY = Context.key("stream-watch");
  static final ServerStreamTracer.Factory FACTORY =
      new ServerStreamTracer.Factory() {
        @Override
        public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
          return new StreamWatch();
        }
      };

  private static final int REPORT_EVERY_BYTES = 2 << 10;
  private static final int PREFIX_BYTES = 5;

  /** Each piece of a request pins the buffer that it was read into, with other streams' pieces. */
  private static final int PINNED_PER_BYTE = 3;

  private volatile @Nullable Status status;

  // For the transport thread only.
  private Exchange.@Nullable Events events;
  private long unread;
  private long reported;

  /** Has the engine make room for the bytes that have arrived, and are not yet delivered. */
  void reportTo(Exchange.Events events) {
    this.events = events;
  }

  void arrived(int bytes) {
    unread += bytes;
  }

  void report() {
    if (events != null
        && (Math.abs(unread - reported) >= REPORT_EVERY_BYTES || (unread == 0 && reported > 0))) {
      reported = unread;
      events.onBuffering(PINNED_PER_BYTE * unread);
    }
  }

  @Override
  public void inboundMessageRead(int number, long wireSize, long uncompressedSize) {
    unread -= PREFIX_BYTES + wireSize;
    // It may only fall here: what has just arrived is likely to be delivered too.
    if (unread < reported) {
      report();
    }
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(KEY, this);
  }

  @Override
  public void streamClosed(Status status) {
    this.status = status;
  }

  @Nullable Status status() {
    return status;
  }
}
