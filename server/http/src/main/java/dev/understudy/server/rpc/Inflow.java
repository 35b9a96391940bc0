package dev.understudy.server.rpc;

import static java.util.Objects.requireNonNull;

import dev.understudy.engine.Exchange;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Status;
import io.grpc.StatusException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Hands a body's messages to the engine as it asks for them, and holds the client back if not. */
final class Inflow implements Request.BodyReader {
  /** Reading this far ahead lets a small request end, and a departed client be noticed. */
  private static final int READ_AHEAD_BYTES = 64 << 10;

  /** A larger message could take a transport thread several milliseconds to read as JSON. */
  private static final int MAX_INLINE_BYTES = 32 << 10;

  private static final int MAX_UNCOUNTED_BYTES = 8 << 10;

  private final Request request;
  private final Response response;
  private final RequestReader reader;
  private final Executor computers;
  private final AtomicInteger demand = new AtomicInteger();
  private volatile boolean stopped;

  // For the transport thread only.
  private Exchange.@Nullable Events events;
  private boolean ended;
  private boolean decoding;
  private long reported;

  Inflow(Request request, Response response, RequestReader reader, Executor computers) {
    this.computers = computers;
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
      while (!stopped && (decoding || reader.hasNext(ended))) {
        if (decoding || demand.get() == 0) {
          boolean reading = ended || reader.buffered() < READ_AHEAD_BYTES;
          // While a message is decoded, the count is of that.
          if (decoding
              || hold(2L * reader.buffered() + (reading ? 0 : request.heldWhilePaused()))) {
            request.setReading(reading);
          }
          return;
        }
        demand.decrementAndGet();
        take(reader.next());
      }
      // The reader's array grows by doubling.
      if (stopped || !hold(2L * reader.buffered())) {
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

  private void take(RequestReader.Undecoded message) throws StatusException {
    if (message.bytes().length <= MAX_INLINE_BYTES) {
      hand(message.decode());
    } else if (hold(2L * message.bytes().length)) {
      decoding = true;
      computers.execute(() -> response.execute(decodeLarge(message)));
    }
  }

  /** Gives what the transport thread is to do next. */
  private Runnable decodeLarge(RequestReader.Undecoded message) {
    try {
      if (stopped || !requireNonNull(events).onBuffering(JsonCodec.memoryToRead(message.bytes()))) {
        return this::stop;
      }
      byte[] decoded = message.decode();
      return () -> {
        decoding = false;
        hand(decoded);
        deliver();
      };
    } catch (StatusException e) {
      return () -> refuse(e);
    } catch (RuntimeException | Error e) {
      return () -> refuse(Refusals.of(Status.INTERNAL, "the request could not be read: " + e));
    }
  }

  private void hand(byte[] message) {
    if (hold(0)) {
      requireNonNull(events).onMessage(message);
    }
  }

  /** Has the engine make room for what is held here, unless that is little. */
  private boolean hold(long bytes) {
    long counted = bytes < MAX_UNCOUNTED_BYTES ? 0 : bytes;
    if (counted != reported && !requireNonNull(events).onBuffering(counted)) {
      stopped = true;
    }
    reported = counted;
    return !stopped;
  }

  private void refuse(StatusException refusal) {
    stopped = true;
    requireNonNull(events).onBadRequest(refusal.getStatus());
  }
}
