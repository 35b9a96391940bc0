package dev.understudy.proxy;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.MoreExecutors;
import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Onward;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.client.RawCall;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientStreamTracer;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Forwards one call to an upstream. Each side is read only while the other has room. */
final class ProxiedCall implements Receiver, RawCall.Listener {
  private static final Metadata.Key<String> VIA =
      Metadata.Key.of("x-understudy-via", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> ENCODING =
      Metadata.Key.of("grpc-encoding", Metadata.ASCII_STRING_MARSHALLER);

  /** The upstream's timer for the same deadline may fire a moment before ours. */
  private static final long DEADLINE_SLACK_MILLIS = 20;

  private final Call call;
  private final Upstream upstream;
  private final @Nullable CallCapture capture;
  private final TrailerTracer tracer = new TrailerTracer();
  private final RawCall upstreamCall;
  private final AtomicBoolean awaitingRoom = new AtomicBoolean();
  private volatile boolean upstreamEnded;

  private ProxiedCall(
      Call call, Upstream upstream, Channel channel, @Nullable CallCapture capture) {
    this.call = call;
    this.upstream = upstream;
    this.capture = capture;
    CallOptions options =
        CallOptions.DEFAULT
            .withExecutor(MoreExecutors.directExecutor())
            .withDeadline(call.context().getDeadline())
            .withCompression(isGzipped(call.metadata()) ? "gzip" : null)
            .withStreamTracerFactory(tracer);
    // Cancelled by whenEnded and not by the context, so that the journal says who gave up first.
    Context before = Context.ROOT.attach();
    try {
      upstreamCall = new RawCall(channel, call.schema(), call.method(), options);
    } finally {
      Context.ROOT.detach(before);
    }
  }

  /** Forwards a call, unless it bears the mark of having been through this proxy before. */
  static void begin(Call call, Upstream upstream, String mark, @Nullable Recorder recorder) {
    call.answeredBy(upstream.answerer);
    Iterable<String> marks = call.metadata().getAll(VIA);
    if (marks != null && Iterables.any(marks, seen -> seen.contains(mark))) {
      call.close(
          Status.FAILED_PRECONDITION.withDescription(
              "the upstream "
                  + upstream.answerer.name()
                  + " leads back to this server; check its port"));
      return;
    }
    Metadata metadata = MetadataValues.withoutReserved(call.metadata());
    metadata.put(VIA, mark);
    Onward.carryTrace(call, metadata);
    CallCapture capture = recorder == null ? null : new CallCapture(call, recorder);
    upstream.withChannel(
        call, channel -> new ProxiedCall(call, upstream, channel, capture).start(metadata));
  }

  private void start(Metadata metadata) {
    upstreamCall.start(metadata, this);
    call.whenEnded(
        status -> {
          if (capture != null) {
            capture.abandoned();
          }
          if (!upstreamEnded) {
            upstreamCall.cancel("the client's call ended with " + status.getCode());
          }
        });
    // The end of a call with one reply comes only once a second has been asked for.
    upstreamCall.request(call.method().isServerStreaming() ? 1 : 2);
    call.receive(this);
  }

  @Override
  public void onMessage(Payload request) {
    if (capture != null) {
      capture.request(request);
    }
    upstreamCall.send(request);
    if (call.method().isClientStreaming()) {
      awaitingRoom.set(true);
      onReady();
    } else {
      onEnd();
    }
  }

  @Override
  public void onEnd() {
    if (capture != null) {
      capture.halfClosed();
    }
    upstreamCall.halfClose();
  }

  @Override
  public void onReady() {
    if (upstreamCall.isReady() && awaitingRoom.compareAndSet(true, false)) {
      call.receive(this);
    }
  }

  @Override
  public void onHeaders(Metadata received) {
    Metadata headers = MetadataValues.withoutReserved(received);
    if (capture != null) {
      capture.headers(headers);
    }
    if (isGzipped(received)) {
      call.compress("gzip");
    }
    call.headers().merge(headers);
    call.sendHeaders();
  }

  @Override
  public void onReply(Payload reply) {
    if (capture != null) {
      capture.reply(reply);
    }
    call.send(reply);
    if (call.method().isServerStreaming()) {
      call.whenReady(() -> upstreamCall.request(1));
    }
  }

  @Override
  public void onClose(Status status, Metadata received) {
    upstreamEnded = true;
    boolean fromServer = tracer.saw(received);
    Metadata trailers = fromServer ? MetadataValues.withoutReserved(received) : new Metadata();
    call.trailers().merge(trailers);
    Runnable close = () -> call.close(fromServer ? status : upstream.describeFailure(status));
    if (capture == null || (!status.isOk() && isOutOfTime())) {
      close.run();
    } else if (fromServer) {
      capture.ended(status, trailers, close);
      Deadline deadline = call.context().getDeadline();
      if (deadline != null) {
        // A slow disk must not make a call miss its deadline.
        call.schedule(Duration.ofNanos(deadline.timeRemaining(TimeUnit.NANOSECONDS) / 2), close);
      }
    } else {
      capture.discard();
      close.run();
    }
  }

  private boolean isOutOfTime() {
    Deadline deadline = call.context().getDeadline();
    return deadline != null
        && deadline.timeRemaining(TimeUnit.MILLISECONDS) < DEADLINE_SLACK_MILLIS;
  }

  private static boolean isGzipped(Metadata metadata) {
    return "gzip".equals(metadata.get(ENCODING));
  }

  /** Tells a status that the server sent from one that grpc-java made up, which looks the same. */
  private static final class TrailerTracer extends ClientStreamTracer.Factory {
    private volatile @Nullable Metadata fromTheWire;

    @Override
    public ClientStreamTracer newClientStreamTracer(
        ClientStreamTracer.StreamInfo info, Metadata headers) {
      return new ClientStreamTracer() {
        @Override
        public void inboundTrailers(Metadata trailers) {
          fromTheWire = trailers;
        }
      };
    }

    boolean saw(Metadata trailers) {
      return trailers == fromTheWire;
    }
  }
}
