package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNull;

import dev.understudy.engine.Exchange;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.StatusException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Hands a body's messages to the engine as it asks for them, and holds the client back if not. */
final class Inflow implements Request.BodyReader {
  /** Reading this far ahead lets a small request end, and a departed client be noticed. */
  private static final int READ_AHEAD_BYTES = 64 << 10;

  private final Request request;
  private final Response response;
  private final RequestReader reader;
  private final AtomicInteger demand = new AtomicInteger();
  private volatile boolean stopped;

  // For the transport thread only.
  private Exchange.@Nullable Events events;
  private boolean ended;

  Inflow(Request request, Response response, RequestReader reader) {
    this.request = request;
    this.response = response;
    this.reader = reader;
  }

  void start(Exchange.Events events) {
    this.events = events;
    request.read(this);
    deliver();
  }

  /** Safe from any thread. */
  void request(int messages) {
    if (demand.getAndAdd(messages) == 0) {
      response.execute(this::deliver);
    }
  }

  /** Safe from any thread. */
  void stop() {
    stopped = true;
  }

  @Override
  public void onData(byte[] bytes) {
    try {
      if (!stopped) {
        reader.add(bytes);
        deliver();
      }
    } catch (StatusException e) {
      refuse(e);
    }
  }

  @Override
  public void onEnd() {
    ended = true;
    deliver();
  }

  private void deliver() {
    try {
      while (!stopped && reader.hasNext(ended)) {
        if (demand.get() == 0) {
          request.setReading(ended || reader.buffered() < READ_AHEAD_BYTES);
          return;
        }
        demand.decrementAndGet();
        requireNonNull(events).onMessage(reader.next());
      }
      if (stopped) {
        return;
      }
      if (ended) {
        stopped = true;
        requireNonNull(events).onHalfClose();
      } else {
        // This comes last, since it may deliver more of the body at once.
        request.setReading(true);
      }
    } catch (StatusException e) {
      refuse(e);
    }
  }

  private void refuse(StatusException refusal) {
    stopped = true;
    requireNonNull(events).onBadRequest(refusal.getStatus());
  }
}
