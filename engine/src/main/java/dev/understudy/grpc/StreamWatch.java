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

  private static final int REPORT_EVERY_BYTES = 16 << 10;

  /** Each piece of a request pins the buffer that it was read into, with other streams' pieces. */
  private static final int PINNED_PER_BYTE = 3;

  private volatile @Nullable Status status;

  // For the transport thread only.
  private Exchange.@Nullable Events events;
  private long arrived;
  private long reported;

  /** Has the engine make room for each large request as it arrives. */
  void reportTo(Exchange.Events events) {
    this.events = events;
  }

  @Override
  public void inboundWireSize(long bytes) {
    arrived += bytes;
    if (events != null && arrived - reported >= REPORT_EVERY_BYTES) {
      reported = arrived;
      events.onBuffering(PINNED_PER_BYTE * arrived);
    }
  }

  @Override
  public void inboundMessageRead(int number, long wireSize, long uncompressedSize) {
    if (events != null && reported > 0) {
      events.onBuffering(0);
    }
    arrived = 0;
    reported = 0;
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
