package dev.understudy.client;

import static com.google.common.util.concurrent.MoreExecutors.newSequentialExecutor;
import static java.util.Objects.requireNonNull;

import dev.understudy.call.Fault;
import dev.understudy.call.Payload;
import dev.understudy.engine.Engine;
import dev.understudy.engine.Exchange;
import io.grpc.Attributes;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Context.CancellableContext;
import io.grpc.Contexts;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call of a {@link LocalChannel}: a client's call on one side, an exchange on the other. */
final class LocalCall<Q, R> extends ClientCall<Q, R> {
  private final Engine engine;
  private final MethodDescriptor<Q, R> method;
  private final CallOptions options;
  private final Context caller = Context.current();
  private final Executor callbacks = newSequentialExecutor(this::runCallbacks);
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Pipe requests =
      new Pipe(
          Runnable::run,
          request -> tellEngine(events -> events.onMessage(request)),
          () -> tellListener(Listener::onReady));
  private final Pipe replies =
      new Pipe(callbacks, this::deliver, () -> tellEngine(Exchange.Events::onReady));

  private volatile @Nullable Listener<R> listener;
  private volatile Exchange.@Nullable Events events;

  // The client's side outlives the server's while replies wait to be read, so each has a context.
  private volatile @Nullable CancellableContext clientSide;
  private volatile @Nullable CancellableContext serverSide;

  LocalCall(Engine engine, MethodDescriptor<Q, R> method, CallOptions options) {
    this.engine = engine;
    this.method = method;
    this.options = options;
  }

  @Override
  public void start(Listener<R> listener, Metadata metadata) {
    this.listener = listener;
    CancellableContext client;
    CancellableContext server;
    try {
      client = limited(caller, options.getDeadline());
      clientSide = client;
      server = limited(Context.ROOT, client.getDeadline());
      serverSide = server;
    } catch (RejectedExecutionException e) {
      cutShort(Status.UNAVAILABLE.withDescription("the server has stopped"));
      return;
    }
    client.addListener(
        cancelled -> cutShort(requireNonNull(Contexts.statusFromCancelled(cancelled))),
        Runnable::run);
    if (closed.get()) {
      return;
    }
    Exchange exchange = new ServerEnd(metadata, server);
    server.run(() -> events = engine.accept(engine.routes(), method.getFullMethodName(), exchange));
    if (client.isCancelled()) {
      tellEngine(it -> it.onCancel(requireNonNull(Contexts.statusFromCancelled(client))));
    }
    requests.open();
    tellListener(Listener::onReady);
    replies.open();
  }

  @Override
  public void request(int count) {
    replies.request(count);
  }

  @Override
  public void sendMessage(Q request) {
    try (InputStream bytes = method.streamRequest(request)) {
      requests.add(bytes.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean isReady() {
    return requests.hasRoom();
  }

  @Override
  public void halfClose() {
    requests.end(() -> tellEngine(Exchange.Events::onHalfClose));
  }

  @Override
  public void cancel(@Nullable String reason, @Nullable Throwable cause) {
    cutShort(Status.CANCELLED.withDescription(reason).withCause(cause));
  }

  private CancellableContext limited(Context parent, @Nullable Deadline deadline) {
    return deadline == null
        ? parent.withCancellation()
        : parent.withDeadline(deadline, engine.timers());
  }

  private void deliver(byte[] reply) {
    guarded(it -> it.onMessage(method.parseResponse(new ByteArrayInputStream(reply))));
  }

  private void cutShort(Status status) {
    if (!closed.get()) {
      requests.discard();
      replies.discard();
      tellEngine(it -> it.onCancel(status));
      finish(status, new Metadata());
    }
  }

  private void finish(Status status, Metadata trailers) {
    Listener<R> target = listener;
    if (closed.compareAndSet(false, true) && target != null) {
      end(serverSide);
      end(clientSide);
      callbacks.execute(() -> target.onClose(status, trailers));
    }
  }

  private static void end(@Nullable CancellableContext side) {
    if (side != null) {
      side.cancel(null);
    }
  }

  private void tellEngine(Consumer<Exchange.Events> event) {
    Exchange.Events target = events;
    if (target != null) {
      requireNonNull(serverSide).run(() -> event.accept(target));
    }
  }

  private void tellListener(Consumer<Listener<R>> event) {
    replies.signal(() -> guarded(event));
  }

  private void guarded(Consumer<Listener<R>> event) {
    try {
      if (!closed.get()) {
        event.accept(requireNonNull(listener));
      }
    } catch (RuntimeException | Error e) {
      cancel("the client failed to take a reply", e);
    }
  }

  /** Not on the engine's own thread, which sends while it holds the call's lock. */
  private void runCallbacks(Runnable task) {
    Executor chosen = options.getExecutor();
    try {
      (chosen == null ? engine.workers() : chosen).execute(caller.wrap(task));
    } catch (RejectedExecutionException e) {
      // The listener must hear of the end even when the engine has stopped.
      caller.run(task);
    }
  }

  private final class ServerEnd implements Exchange {
    private final Metadata metadata;
    private final Context context;

    ServerEnd(Metadata metadata, Context context) {
      this.metadata = metadata;
      this.context = context;
    }

    @Override
    public String protocol() {
      return "local";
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
    public void request(int messages) {
      requests.request(messages);
    }

    @Override
    public void sendHeaders(Metadata headers, boolean gzip) {
      tellListener(it -> it.onHeaders(headers));
    }

    @Override
    public void send(Payload reply, boolean compressed) {
      replies.add(reply.bytes().toByteArray());
    }

    @Override
    public boolean isReady() {
      return replies.hasRoom();
    }

    @Override
    public void close(Status status, Metadata trailers) {
      requests.discard();
      replies.signal(() -> end(serverSide));
      // A cause does not cross a network, so it does not cross here.
      replies.end(() -> finish(status.withCause(null), trailers));
    }

    @Override
    public void abort(Fault fault) {
      Status status =
          fault == Fault.RESET
              ? Status.CANCELLED.withDescription("the server reset the stream")
              : Status.UNAVAILABLE.withDescription("the server dropped the connection");
      close(status, new Metadata());
    }
  }
}
