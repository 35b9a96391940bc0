package dev.understudy.engine;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.call.RequestLog;
import dev.understudy.journal.Recording;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The requests of one call: decodes them, and hands each to the receiver that asked for it. */
final class Inbound implements Exchange.Events, RequestLog.Budget {
  /** For a call that was refused before it began. */
  static final Exchange.Events IGNORED =
      new Exchange.Events() {
        @Override
        public boolean onBuffering(long bytes) {
          return false;
        }

        @Override
        public void onMessage(byte[] request) {}

        @Override
        public void onHalfClose() {}

        @Override
        public void onReady() {}

        @Override
        public void onBadRequest(Status status) {}

        @Override
        public void onCancel(Status status) {}
      };

  /** A request of this size cannot take much memory, whatever it holds. */
  private static final int MAX_UNMEASURED_BYTES = 512;

  /** A larger request could take a transport thread several milliseconds to decode. */
  private static final int MAX_INLINE_BYTES = 64 << 10;

  private final EngineCall call;
  private final Exchange exchange;
  private final Recording recording;
  private final RequestMemory memory;
  final RequestLog log;

  /** Null for a method that takes one request. */
  private final @Nullable RequestStream stream;

  // Made on first use, as most calls need none.
  private volatile RequestMemory.@Nullable Share share;
  private volatile boolean over;

  /** Whether a method that takes one request has had it, or has heard that there is none. */
  private volatile boolean heard;

  // Touched only in the call's callbacks, which run one at a time.
  private @Nullable Payload onlyRequest;
  private @Nullable Receiver waiting;
  private boolean halfClosed;
  private boolean decoding;
  private long count;

  Inbound(EngineCall call, Exchange exchange, Recording recording, RequestMemory memory) {
    this.memory = memory;
    this.call = call;
    this.exchange = exchange;
    this.recording = recording;
    this.log = new RequestLog(call.schema(), this);
    this.stream =
        call.method().isClientStreaming() ? new RequestStream(exchange, recording, this) : null;
  }

  /** A lone request is read before any handler runs, so the journal has it whoever refuses it. */
  void start() {
    if (stream != null) {
      call.execute(this::dispatch);
      stream.readOn();
    } else {
      // One more than is due, so that a surplus request is noticed.
      exchange.request(2);
    }
  }

  /** Must run as one of the call's callbacks. */
  void receive(Receiver receiver) {
    if (waiting != null) {
      throw new IllegalStateException("receive was called while another receiver was waiting");
    }
    Payload request = onlyRequest;
    if (stream != null) {
      waiting = receiver;
      offer(stream, true);
    } else if (request != null) {
      onlyRequest = null;
      hand(request, receiver);
    } else {
      receiver.onEnd();
    }
  }

  /** Runs a task when no more of a stream's requests are to be read, which is soon. */
  void readRest(RequestStream.Grace grace, ScheduledExecutorService timers, Runnable then) {
    if (stream == null) {
      then.run();
    } else {
      stream.readRest(grace, timers, then);
    }
  }

  /** Reads no more. Unless it has {@code caughtUp}, a request may have come that was not read. */
  void stop(boolean caughtUp) {
    if (stream != null) {
      stream.stop(caughtUp);
    } else if (!caughtUp && !heard) {
      recording.unread(true);
    }
  }

  boolean isStalled() {
    RequestMemory.Share held = share;
    return held != null && held.isStalled();
  }

  long memoryHeld() {
    RequestMemory.Share held = share;
    return held == null ? 0 : held.counted();
  }

  /** Gives the call's memory back. */
  void release() {
    over = true;
    RequestMemory.Share held = share;
    if (held != null) {
      held.release();
    }
  }

  @Override
  public boolean change(long bytes) {
    return share().keptMore(bytes);
  }

  @Override
  public boolean onBuffering(long bytes) {
    if (stream != null && bytes > 0) {
      stream.partArrived();
    }
    return share().arriving(bytes);
  }

  @Override
  public void onMessage(byte[] bytes) {
    Payload request = Payload.encoded(bytes, call.method().getInputType(), call.schema());
    if (stream == null) {
      call.execute(() -> takeOnly(request));
      return;
    }
    if (stream.add(request)) {
      call.execute(() -> offer(stream, false));
    }
    stream.readOn();
  }

  @Override
  public void onHalfClose() {
    if (stream != null) {
      stream.halfClose();
      call.execute(() -> offer(stream, true));
      return;
    }
    call.execute(
        () -> {
          halfClosed = true;
          dispatchOnly();
        });
  }

  @Override
  public void onReady() {
    call.becameReady();
  }

  @Override
  public void onBadRequest(Status status) {
    call.interrupt(status, false);
  }

  @Override
  public void onCancel(Status status) {
    call.cancelled(status);
  }

  private void dispatch() {
    call.handler().handle(call);
  }

  /** Gives the waiting receiver the next request or the end, if that is there. */
  private void offer(RequestStream stream, boolean hasWaited) {
    if (waiting == null || decoding) {
      return;
    }
    Payload next = stream.poll(hasWaited);
    if (next != null) {
      decode(next, request -> hand(request, takeWaiting()));
    } else if (stream.isExhausted()) {
      takeWaiting().onEnd();
    }
    stream.readOn();
  }

  private void takeOnly(Payload encoded) {
    // After a surplus request there may be more, which nothing reads.
    heard = count == 0;
    recording.request(encoded);
    if (count > 0) {
      miscounted("more");
      return;
    }
    decode(
        encoded,
        request -> {
          onlyRequest = request;
          dispatchOnly();
        });
  }

  private void dispatchOnly() {
    if (halfClosed && count == 0) {
      heard = true;
      miscounted("none");
    } else if (halfClosed && !decoding) {
      dispatch();
    }
  }

  private void hand(Payload request, Receiver receiver) {
    if (log.add(request)) {
      receiver.onMessage(request);
    }
  }

  private void decode(Payload encoded, Consumer<Payload> then) {
    count++;
    if (encoded.size() <= MAX_INLINE_BYTES) {
      decodeNow(encoded, then);
    } else if (share().delivered(encoded.size())) {
      decoding = true;
      call.compute(
          () -> {
            decoding = false;
            decodeNow(encoded, then);
          });
    }
  }

  private void decodeNow(Payload encoded, Consumer<Payload> then) {
    boolean measured = encoded.size() > MAX_UNMEASURED_BYTES;
    if ((measured || share != null)
        && !share().delivered(measured ? encoded.size() + encoded.decodedSize() : 0)) {
      return;
    }
    Payload request;
    try {
      request = encoded.decode();
    } catch (InvalidProtocolBufferException e) {
      String which = stream != null ? "request " + count : "the request";
      // This is what gRPC's own servers answer.
      refuse(
          Status.INTERNAL,
          which + " is not a valid " + encoded.type().getFullName() + ": " + e.getMessage());
      return;
    }
    then.accept(request);
  }

  private RequestMemory.Share share() {
    RequestMemory.Share known = share;
    if (known != null) {
      return known;
    }
    RequestMemory.Share made;
    synchronized (this) {
      made = share != null ? share : memory.new Share(call);
      share = made;
    }
    if (over) {
      made.release();
    }
    return made;
  }

  private Receiver takeWaiting() {
    Receiver receiver = requireNonNull(waiting);
    waiting = null;
    return receiver;
  }

  private void miscounted(String sent) {
    refuse(
        exchange.wrongRequestCount(),
        Schema.nameOf(call.method()) + " takes one request, but the client sent " + sent);
  }

  private void refuse(Status status, String description) {
    call.interrupt(status.withDescription(Descriptions.shorten(description)), false);
  }
}
