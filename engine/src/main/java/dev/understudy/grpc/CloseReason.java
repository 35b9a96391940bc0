package dev.understudy.grpc;

import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** Learns why grpc-java ended a stream, which it tells tracers but not the call's listener. */
final class CloseReason extends ServerStreamTracer {
  static final Context.Key<CloseReason> KEY = Context.key("close-reason");
  static final ServerStreamTracer.Factory FACTORY =
      new ServerStreamTracer.Factory() {
        @Override
        public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
          return new CloseReason();
        }
      };

  private volatile @Nullable Status status;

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
