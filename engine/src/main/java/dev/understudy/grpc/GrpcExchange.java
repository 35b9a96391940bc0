package dev.understudy.grpc;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.understudy.call.Fault;
import dev.understudy.call.Payload;
import dev.understudy.engine.Engine;
import dev.understudy.engine.Exchange;
import dev.understudy.routing.Routes;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Joins one grpc-java call to the engine. */
final class GrpcExchange extends ServerCall.Listener<Frames.Frame> implements Exchange {
  /** A client whose deadline passes cancels the call, a moment before the server's timer fires. */
  private static final long DEADLINE_SLACK_MILLIS = 20;

  static final String PROTOCOL = "grpc";
  private static final String GRPC = "application/grpc";
  private static final Metadata.Key<String> CONTENT_TYPE =
      Metadata.Key.of("content-type", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> ACCEPT_ENCODING =
      Metadata.Key.of("grpc-accept-encoding", Metadata.ASCII_STRING_MARSHALLER);

  private final ServerCall<Frames.Frame, Frames.Frame> call;
  private final Metadata metadata;
  private final Context context = Context.current();
  private Exchange.@Nullable Events events;
  private boolean headersSent;
  private boolean gzip;

  GrpcExchange(ServerCall<Frames.Frame, Frames.Frame> call, Metadata metadata) {
    this.call = call;
    this.metadata = metadata;
  }

  ServerCall.Listener<Frames.Frame> start(Engine engine, Routes routes, String method) {
    StreamWatch watch = requireNonNull(StreamWatch.KEY.get(context));
    // In process there is no connection, and a request arrives whole.
    Tap tap = call.getAttributes().get(Tap.KEY);
    Status mistake = tap == null ? null : tap.begun(watch);
    Status refusal = mistake != null ? mistake : unservedType();
    if (refusal != null) {
      engine.refused(
          method, PROTOCOL, metadata, attributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR), refusal);
      Metadata trailers = new Metadata();
      trailers.put(
          ACCEPT_ENCODING,
          String.join(",", GrpcServer.DECOMPRESSORS.getAdvertisedMessageEncodings()));
      call.close(refusal, trailers);
      return new ServerCall.Listener<>() {};
    }
    events = engine.accept(routes, method, this);
    if (tap != null) {
      watch.reportTo(events);
    }
    return this;
  }

  /** grpc-java labels every reply application/grpc, so it cannot answer in another subtype. */
  private @Nullable Status unservedType() {
    String type = metadata.get(CONTENT_TYPE);
    if (type == null || type.length() <= GRPC.length()) {
      return null;
    }
    int semicolon = type.indexOf(';');
    String name = (semicolon < 0 ? type : type.substring(0, semicolon)).strip();
    return name.equalsIgnoreCase(GRPC) || name.equalsIgnoreCase(GRPC + "+proto")
        ? null
        : Status.UNIMPLEMENTED.withDescription(
            Ascii.truncate(name, 100, "...")
                + " is not served; use application/grpc, or for JSON, Connect or gRPC-Web on the HTTP port");
  }

  @Override
  public String protocol() {
    return PROTOCOL;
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
    return call.getAttributes();
  }

  @Override
  public void request(int messages) {
    call.request(messages);
  }

  @Override
  public void sendHeaders(Metadata headers, boolean gzip) {
    this.gzip = gzip;
    if (gzip) {
      call.setCompression("gzip");
    }
    headersSent = true;
    call.sendHeaders(headers);
  }

  @Override
  public void send(Payload reply, boolean compressed) {
    if (gzip) {
      call.setMessageCompression(compressed);
    }
    call.sendMessage(new Frames.Reply(reply));
  }

  @Override
  public boolean isReady() {
    return call.isReady();
  }

  @Override
  public void close(Status status, Metadata trailers) {
    // grpc-java sends a space as it is, and HTTP/2 forbids one at either end of a value.
    String message = status.getDescription();

    call.close(
        message != null && connection() != null
            ? status.withDescription(CharMatcher.is(' ').trimFrom(message))
            : status,
        trailers);
  }

  @Override
  public void abort(Fault fault) {
    Channel connection = connection();
    if (connection == null && fault == Fault.DISCONNECT) {
      // In process there is no connection to drop, but the client must see what it would.
      call.close(Status.UNAVAILABLE.withDescription("the connection was dropped"), new Metadata());
    } else if (connection == null) {
      reset();
    } else {
      // Queued behind the task that flushes the replies already sent, which would else be lost.
      connection
          .eventLoop()
          .execute(fault == Fault.RESET ? this::reset : () -> NettyListener.drop(connection));
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // It completes only when the last call has.
  public void goAway() {
    Channel connection = connection();
    if (connection != null) {
      // grpc-java turns this into HTTP/2's goodbye, and waits for the open calls.
      connection.close();
    }
  }

  private @Nullable Channel connection() {
    Tap tap = call.getAttributes().get(Tap.KEY);
    return tap == null ? null : tap.connection;
  }

  private void reset() {
    if (!headersSent) {
      call.sendHeaders(new Metadata());
    }
    call.sendMessage(new Frames.Reset());
  }

  @Override
  public void onMessage(Frames.Frame frame) {
    if (frame instanceof Frames.Request request) {
      events().onMessage(request.bytes);
    } else if (frame instanceof Frames.Unreadable unreadable) {
      events().onBadRequest(unreadable.status());
    }
  }

  @Override
  public void onHalfClose() {
    events().onHalfClose();
  }

  @Override
  public void onReady() {
    events().onReady();
  }

  @Override
  public void onCancel() {
    Deadline deadline = context.getDeadline();
    StreamWatch watch = StreamWatch.KEY.get(context);
    Status status = watch == null ? null : watch.status();
    if (status == null || status.isOk()) {
      status = Status.CANCELLED.withDescription("the client cancelled the call");
    }
    if (status.getCode() == Status.Code.CANCELLED
        && deadline != null
        && deadline.timeRemaining(TimeUnit.MILLISECONDS) < DEADLINE_SLACK_MILLIS) {
      status = Status.DEADLINE_EXCEEDED.withDescription("the client's deadline passed");
    }
    events().onCancel(status);
  }

  private Exchange.Events events() {
    return requireNonNull(events);
  }
}
