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

  private final EngineCall call;
  private final Exchange exchange;
  private final Recording recording;
  private final Routes routes;
  private final boolean streaming;

  // Touched only in the call's callbacks, which run one at a time.
  private @Nullable Payload onlyRequest;
  private @Nullable Receiver waiting;
  private boolean halfClosed;
  private long count;

  Inbound(EngineCall call, Exchange exchange, Recording recording, Routes routes) {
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
  public void onMessage(byte[] request) {
    call.execute(() -> accept(request));
  }

  @Override
  public void onHalfClose() {
    call.execute(
        () -> {
          halfClosed = true;
          Receiver receiver = takeWaiting();
          if (receiver != null) {
            receiver.onEnd();
          } else if (!streaming && count == 0) {
            refuse(name() + " takes one request, but the client sent none");
          } else if (!streaming) {
            dispatch();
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

  private void accept(byte[] bytes) {
    Descriptor type = call.method().getInputType();
    count++;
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
      refuse(name() + " takes one request, but the client sent more");
    }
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
