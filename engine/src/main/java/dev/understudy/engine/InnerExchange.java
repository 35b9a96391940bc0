package dev.understudy.engine;

import com.google.common.util.concurrent.MoreExecutors;
import dev.understudy.call.Fault;
import dev.understudy.call.Payload;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A call that the server makes to itself, with all its requests known and no use for the replies.
 */
final class InnerExchange implements Exchange {
  /** The protocol of an event on its way to its handlers. */
  static final String EVENT = "event";

  /** Completes with the call's status. */
  final CompletableFuture<Status> ended = new CompletableFuture<>();

  private final String protocol;
  private final Metadata metadata;
  private final Context.CancellableContext context = Context.ROOT.withCancellation();
  private final Iterator<byte[]> requests;
  private final Executor serial = MoreExecutors.newSequentialExecutor(Runnable::run);
  private final CompletableFuture<Events> events = new CompletableFuture<>();
  private volatile boolean wasRead;
  private boolean halfClosed;

  InnerExchange(String protocol, Metadata metadata, List<byte[]> requests) {
    this.protocol = protocol;
    this.metadata = metadata;
    this.requests = requests.iterator();
  }

  /** Says whether the engine took the call up, as it does unless it is down or full. */
  boolean start(Engine engine, String method) {
    events.complete(engine.accept(engine.routes(), method, this));
    return wasRead;
  }

  void cancel(Status status) {
    tell(
        listener -> {
          listener.onCancel(status);
          close(status, new Metadata());
        });
  }

  @Override
  public void request(int messages) {
    wasRead = true;
    tell(
        listener -> {
          for (int left = messages; left > 0 && requests.hasNext(); left--) {
            listener.onMessage(requests.next());
          }
          if (!requests.hasNext() && !halfClosed) {
            halfClosed = true;
            listener.onHalfClose();
          }
        });
  }

  private void tell(Consumer<Events> news) {
    CompletableFuture<?> unused =
        events.thenAcceptAsync(
            listener -> {
              if (!ended.isDone()) {
                context.run(() -> news.accept(listener));
              }
            },
            serial);
  }

  @Override
  public String protocol() {
    return protocol;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public Context context() {
    return context;
  }

  @Override
  public Attributes attributes() {
    return Attributes.EMPTY;
  }

  @Override
  public void sendHeaders(Metadata headers, boolean gzip) {}

  @Override
  public void send(Payload reply, boolean compressed) {}

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void close(Status status, Metadata trailers) {
    context.cancel(null);
    ended.complete(status);
  }

  @Override
  public void abort(Fault fault) {
    close(Status.CANCELLED.withDescription("the call was broken off on purpose"), new Metadata());
  }
}
