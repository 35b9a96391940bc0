package dev.understudy.client;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterables;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One streaming call, with flow control both ways: {@link #send} waits for a slow server, and the
 * server waits for replies to be taken. One thread may send while another reads. Interrupting a
 * thread that waits here cancels the call.
 */
public final class ClientStream implements Iterable<DynamicMessage>, AutoCloseable {
  /** More than one, so that the end of a call with a single reply needs no reader. */
  private static final int READ_AHEAD = 2;

  private final RawCall call;
  private final SchemaMessages codec;
  private final MethodDescriptor method;

  // Guarded by this.
  private final Queue<DynamicMessage> replies = new ArrayDeque<>(READ_AHEAD);
  private @Nullable Metadata headers;
  private Metadata trailers = new Metadata();
  private @Nullable Status status;
  private boolean halfClosed;

  ClientStream(RawCall call, SchemaMessages codec, MethodDescriptor method) {
    this.call = call;
    this.codec = codec;
    this.method = method;
  }

  void start(Metadata metadata, List<Payload> requests) {
    call.start(metadata, new Inbox());
    call.request(READ_AHEAD);
    requests.forEach(call::send);
    if (!method.isClientStreaming()) {
      halfClose();
    }
  }

  /**
   * Sends a request, in any form that {@link Client#call} takes, once the server has room for it.
   *
   * @return false, and nothing is sent, if the call has ended
   * @throws IllegalArgumentException if the request does not fit; the call goes on
   * @throws IllegalStateException after {@link #halfClose}, or if the method takes one request
   */
  public boolean send(Object request) {
    Payload payload = codec.request(request, method);
    synchronized (this) {
      await(() -> halfClosed || call.isReady());
      if (halfClosed) {
        throw new IllegalStateException(
            method.isClientStreaming()
                ? "the requests were ended by halfClose or finish"
                : Schema.nameOf(method) + " takes one request; give it to stream(method, request)");
      }
      if (status != null) {
        return false;
      }
    }
    call.send(payload);
    return true;
  }

  /** Says that no more requests will come. Replies still may. */
  public void halfClose() {
    synchronized (this) {
      halfClosed = true;
      notifyAll();
    }
    call.halfClose();
  }

  /** Waits for the response headers. They are empty if the call ended without any. */
  public synchronized Map<String, List<String>> headers() {
    await(() -> headers != null);
    return headers == null ? Map.of() : MetadataValues.toMap(headers);
  }

  /** Waits for the next reply. Null means that the call has ended; {@link #finish} says how. */
  public @Nullable DynamicMessage next() {
    DynamicMessage reply;
    synchronized (this) {
      await(() -> !replies.isEmpty());
      reply = replies.poll();
    }
    if (reply != null) {
      call.request(1);
    }
    return reply;
  }

  /**
   * The replies not yet taken, as they arrive. If the call fails, the iterator throws a {@link
   * StatusRuntimeException} after the last.
   */
  @Override
  public Iterator<DynamicMessage> iterator() {
    return new AbstractIterator<>() {
      @Override
      protected @Nullable DynamicMessage computeNext() {
        DynamicMessage reply = ClientStream.this.next();
        if (reply != null) {
          return reply;
        }
        result(null, List.of()).orThrow();
        return endOfData();
      }
    };
  }

  /** The same replies as records, generated messages, {@code Map}s or {@code JsonNode}s. */
  public <T> Iterable<T> as(Class<T> type) {
    codec.messages().checkFits(type, method.getOutputType());
    return Iterables.transform(this, reply -> codec.messages().to(reply, type));
  }

  /** Half-closes, and waits for the end. The result has the replies not yet taken. */
  public Result finish() {
    halfClose();
    Gathered rest = new Gathered();
    for (DynamicMessage reply = next(); reply != null; reply = next()) {
      if (!rest.add(reply, reply.getSerializedSize())) {
        close();
        return result(Gathered.TOO_MUCH, rest.list());
      }
    }
    return result(null, rest.list());
  }

  /** Cancels the call, unless it has ended. */
  @Override
  public void close() {
    call.cancel("the caller closed the stream");
  }

  private synchronized Result result(@Nullable Status instead, List<DynamicMessage> rest) {
    Status ending = instead != null ? instead : Objects.requireNonNull(status);
    return new Result(codec, ending, headers == null ? new Metadata() : headers, trailers, rest, 1);
  }

  /** Waits until the condition holds, or the call has ended. */
  private synchronized void await(BooleanSupplier condition) {
    try {
      while (status == null && !condition.getAsBoolean()) {
        wait();
      }
    } catch (InterruptedException e) {
      String reason = "the caller's thread was interrupted";
      status = Status.CANCELLED.withDescription(reason).withCause(e);
      notifyAll();
      call.cancel(reason);
      Thread.currentThread().interrupt();
    }
  }

  private void update(Runnable change) {
    synchronized (this) {
      if (status == null) {
        change.run();
        notifyAll();
      }
    }
  }

  private final class Inbox extends Replies {
    Inbox() {
      super(call, method);
    }

    @Override
    public void onHeaders(Metadata received) {
      update(() -> headers = received);
    }

    @Override
    public void onReady() {
      update(() -> {});
    }

    @Override
    void onMessage(DynamicMessage reply, int size) {
      update(() -> replies.add(reply));
    }

    @Override
    void onEnd(Status ending, Metadata ignored, Metadata received) {
      update(
          () -> {
            trailers = received;
            status = ending;
          });
    }
  }
}
