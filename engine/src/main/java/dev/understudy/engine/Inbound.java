package dev.understudy.engine;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.journal.Recording;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** The requests of one call: decodes them, and hands each to the receiver that asked for it. */
final class Inbound implements Exchange.Events {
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
  private final Routes routes;
  private final boolean streaming;
  private final RequestMemory memory;

  // Made on first use, as most calls need none.
  private volatile RequestMemory.@Nullable Share share;

  // Touched only in the call's callbacks, which run one at a time.
  private @Nullable Payload onlyRequest;
  private @Nullable Receiver waiting;
  private boolean halfClosed;
  private boolean decoding;
  private long count;

  Inbound(
      EngineCall call,
      Exchange exchange,
      Recording recording,
      Routes routes,
      RequestMemory memory) {
    this.memory = memory;
    this.call = call;
    this.exchange = exchange;
    this.recording = recording;
    this.routes = routes;
    this.streaming = call.method().isClientStreaming();
  }

  /** A lone request is read before any handler runs, so the journal has it whoever refuses it. */
  void start() {
    if (streaming) {
      call.execute(this::dispatch);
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
    if (request != null) {
      onlyRequest = null;
      receiver.onMessage(request);
    } else if (halfClosed) {
      receiver.onEnd();
    } else {
      waiting = receiver;
      exchange.request(1);
    }
  }

  @Override
  public boolean onBuffering(long bytes) {
    return granted(share().arriving(bytes));
  }

  @Override
  public void onMessage(byte[] request) {
    call.execute(() -> take(request));
  }

  @Override
  public void onHalfClose() {
    call.execute(
        () -> {
          halfClosed = true;
          if (!decoding) {
            end();
          }
        });
  }

  @Override
  public void onReady() {
    call.becameReady();
  }

  @Override
  public void onBadRequest(Status status) {
    call.interrupt(status);
  }

  @Override
  public void onCancel(Status status) {
    call.cancelled(status);
  }

  private void dispatch() {
    routes.pipeline(call.method()).handle(call);
  }

  private void end() {
    Receiver receiver = takeWaiting();
    if (receiver != null) {
      receiver.onEnd();
    } else if (!streaming && count == 0) {
      refuse(name() + " takes one request, but the client sent none");
    } else if (!streaming) {
      dispatch();
    }
  }

  private void take(byte[] bytes) {
    if (decoding) {
      // Only a lone request's surplus can come unasked.
      refuseSurplus();
    } else if (bytes.length <= MAX_INLINE_BYTES) {
      accept(bytes);
    } else if (granted(share().delivered(bytes.length))) {
      decoding = true;
      call.compute(
          () -> {
            decoding = false;
            accept(bytes);
            if (halfClosed && !call.hasEnded()) {
              end();
            }
          });
    }
  }

  private void accept(byte[] bytes) {
    Descriptor type = call.method().getInputType();
    count++;
    if ((bytes.length > MAX_UNMEASURED_BYTES || share != null) && !makeRoom(bytes, type)) {
      return;
    }
    Payload request;
    try {
      request = Payload.decode(bytes, type, call.schema());
    } catch (InvalidProtocolBufferException e) {
      recording.request(Payload.encoded(bytes, type, call.schema()));
      String which = streaming ? "request " + count : "the request";
      refuse(which + " is not a valid " + type.getFullName() + ": " + e.getMessage());
      return;
    }
    recording.request(request);
    if (streaming) {
      requireNonNull(takeWaiting(), "the transport sent a request unasked").onMessage(request);
    } else if (count == 1) {
      onlyRequest = request;
    } else {
      refuseSurplus();
    }
  }

  private boolean makeRoom(byte[] bytes, Descriptor type) {
    long size = bytes.length + Payload.encoded(bytes, type, call.schema()).decodedSize();
    return (size <= RequestMemory.UNCOUNTED && share == null) || granted(share().delivered(size));
  }

  private RequestMemory.Share share() {
    RequestMemory.Share made;
    synchronized (this) {
      if (share != null) {
        return share;
      }
      made = memory.new Share();
      share = made;
    }
    call.whenEnded(status -> made.release());
    return made;
  }

  private boolean granted(@Nullable Status refusal) {
    if (refusal != null) {
      call.interrupt(refusal);
    }
    return refusal == null;
  }

  private void refuseSurplus() {
    refuse(name() + " takes one request, but the client sent more");
  }

  private @Nullable Receiver takeWaiting() {
    Receiver receiver = waiting;
    waiting = null;
    return receiver;
  }

  private String name() {
    return Schema.nameOf(call.method());
  }

  /** INTERNAL is what gRPC's own servers answer to a request that breaks the protocol. */
  private void refuse(String description) {
    call.interrupt(Status.INTERNAL.withDescription(Descriptions.shorten(description)));
  }
}
