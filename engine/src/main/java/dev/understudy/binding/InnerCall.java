package dev.understudy.binding;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Fault;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The call as the handlers behind grpc-java's interceptors see it. Handlers must not block and
 * interceptors may, so all that a handler sends is queued on the executor.
 */
final class InnerCall extends ForwardingCall {
  /** The same as grpc-java's threshold for a stream's own queue. */
  private static final int ROOM = 32 << 10;

  /** Makes empty messages count too. */
  private static final int MESSAGE_OVERHEAD = 32;

  private final OuterCall outer;
  private final ServerCall<DynamicMessage, DynamicMessage> wrapped;
  private final Metadata metadata;
  private final Handler next;
  private final InnerRequests requests;
  private final Metadata headers = new Metadata();
  private final Metadata trailers = new Metadata();
  private final AtomicLong queuedBytes = new AtomicLong();
  private volatile Context context = Context.current();

  // Written under the lock, which keeps headers, replies and the end in order on the executor.
  private boolean headersSent;
  private volatile boolean closed;

  InnerCall(
      OuterCall outer,
      ServerCall<DynamicMessage, DynamicMessage> wrapped,
      Metadata metadata,
      Handler next) {
    super(outer.call);
    this.outer = outer;
    this.wrapped = wrapped;
    this.metadata = metadata;
    this.next = next;
    this.requests = new InnerRequests(outer, () -> queue(() -> wrapped.request(1)), this::onEnd);
  }

  /** As in grpc-java, a lone request goes through the interceptors before any handler runs. */
  ServerCall.Listener<DynamicMessage> start() {
    if (method().isClientStreaming()) {
      execute(() -> next.handle(this));
    } else {
      wrapped.request(2);
    }
    return requests;
  }

  private void onEnd() {
    if (method().isClientStreaming()) {
      return;
    }
    // A generated service runs here, so it gets what interceptors attach here, if they do.
    if (!Context.current().equals(super.context())) {
      context = Context.current();
    }
    execute(
        () -> {
          if (requests.count() == 1) {
            next.handle(this);
          } else {
            String count = requests.count() + " requests, not one";
            close(Status.INTERNAL.withDescription("an interceptor let through " + count));
          }
        });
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
    return wrapped.getAttributes();
  }

  @Override
  public void receive(Receiver receiver) {
    execute(() -> requests.receive(guarded(receiver)));
  }

  @Override
  public Metadata headers() {
    return headers;
  }

  @Override
  public Metadata trailers() {
    return trailers;
  }

  @Override
  public synchronized void sendHeaders() {
    if (!closed) {
      sendHeadersOnce();
    }
  }

  @Override
  public void compress(String encoding) {
    if (!encoding.equals("gzip") && !encoding.equals("identity")) {
      super.compress(encoding); // Throws, as it must on the caller's own thread.
    }
    queue(() -> super.compress(encoding));
  }

  @Override
  public synchronized void send(Payload reply) {
    if (closed) {
      return;
    }
    sendHeadersOnce();
    queuedBytes.addAndGet(MESSAGE_OVERHEAD + reply.size());
    queue(
        () -> {
          sendNow(reply);
          queuedBytes.addAndGet(-(MESSAGE_OVERHEAD + reply.size()));
        });
  }

  @Override
  public boolean isReady() {
    return !closed && queuedBytes.get() < ROOM && super.isReady();
  }

  @Override
  public void whenReady(Runnable callback) {
    // Behind the replies queued so far. Others may follow them, so look again.
    queue(
        () ->
            super.whenReady(
                () -> {
                  if (isReady()) {
                    callback.run();
                  } else if (!hasEnded()) {
                    whenReady(callback);
                  }
                }));
  }

  @Override
  public void close(Status status) {
    end(() -> wrapped.close(status, copy(trailers)));
  }

  @Override
  public void pass(Supplier<@Nullable Miss> miss) {
    end(() -> wrapped.close(outer.standingFor(miss), copy(trailers)));
  }

  @Override
  public void abort(Fault fault) {
    end(() -> super.abort(fault));
  }

  @Override
  public boolean hasEnded() {
    return closed || super.hasEnded();
  }

  @Override
  public void offload(Runnable task) {
    super.offload(context.wrap(task));
  }

  private synchronized void end(Runnable ending) {
    if (!closed) {
      closed = true;
      if (!headers.keys().isEmpty()) {
        sendHeadersOnce();
      }
      queue(ending);
    }
  }

  private void sendHeadersOnce() {
    if (!headersSent) {
      headersSent = true;
      Metadata sent = copy(headers);
      queue(() -> wrapped.sendHeaders(sent));
    }
  }

  private void sendNow(Payload reply) {
    DynamicMessage message;
    try {
      message = outer.replies.decode(reply);
    } catch (StatusRuntimeException e) {
      // Corrupt on purpose, so there is no message to show the interceptors.
      super.send(reply);
      return;
    }
    wrapped.sendMessage(message);
  }

  private void queue(Runnable step) {
    outer.executor.execute(
        () -> {
          if (!super.hasEnded()) {
            context.run(step);
          }
        });
  }

  /** What a receiver throws must fail this call, where the interceptors see it. */
  private Receiver guarded(Receiver receiver) {
    return new Receiver() {
      @Override
      public void onMessage(Payload request) {
        execute(() -> receiver.onMessage(request));
      }

      @Override
      public void onEnd() {
        execute(receiver::onEnd);
      }
    };
  }

  private static Metadata copy(Metadata metadata) {
    Metadata copy = new Metadata();
    copy.merge(metadata);
    return copy;
  }
}
