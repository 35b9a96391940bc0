package dev.understudy.server.rpc;

import dev.understudy.call.Fault;
import dev.understudy.call.Payload;
import dev.understudy.engine.Engine;
import dev.understudy.engine.Exchange;
import dev.understudy.routing.Routes;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLSession;

/** Joins one HTTP request to the engine, whichever protocol it speaks. */
final class WebExchange implements Exchange {
  /** A client whose deadline passes goes away, a moment before the server's timer fires. */
  private static final long DEADLINE_SLACK_MILLIS = 20;

  private static final Status TIMED_OUT =
      Status.DEADLINE_EXCEEDED.withDescription("the client's deadline passed");
  private static final Status GONE = Status.CANCELLED.withDescription("the client went away");

  private final Response response;
  private final Transport transport;
  private final Metadata metadata;
  private final Context.CancellableContext context;
  private final Attributes attributes;
  private final Inflow inflow;
  private final AtomicBoolean closed = new AtomicBoolean();

  private WebExchange(Engine engine, Request request, Response response, Transport transport)
      throws StatusException {
    this.response = response;
    this.transport = transport;
    this.metadata = HeaderMetadata.read(request);
    Deadline deadline = HeaderMetadata.deadline(request);
    this.context =
        deadline == null
            ? Context.ROOT.withCancellation()
            : Context.ROOT.withDeadline(deadline, engine.timers());
    this.attributes = attributesOf(request);
    this.inflow = new Inflow(request, response, transport.requests(), engine.computers());
  }

  static void start(
      Engine engine, Routes routes, Request request, Response response, Transport transport) {
    try {
      if (engine.isDraining()) {
        throw Refusals.of(Status.UNAVAILABLE, "the server is shutting down");
      }
      new WebExchange(engine, request, response, transport).join(engine, routes);
    } catch (StatusException refusal) {
      engine.refused(
          transport.method(),
          transport.protocol(),
          HeaderMetadata.readText(request),
          request.remoteAddress(),
          refusal.getStatus());
      transport.replies().close(refusal.getStatus(), new Metadata());
    }
  }

  private void join(Engine engine, Routes routes) {
    response.delayShutdown();
    Events events = engine.accept(routes, transport.method(), this);
    response.onWritable(events::onReady);
    response.whenClosed(() -> cancel(events, isAtDeadline() ? TIMED_OUT : GONE));
    if (context.isCancelled()) {
      cancel(events, TIMED_OUT);
    } else if (context.getDeadline() != null) {
      context.addListener(unused -> cancel(events, TIMED_OUT), response::execute);
    }
    inflow.start(events);
  }

  /** Does nothing to a call that has ended. Once the engine knows, it sends no more. */
  private void cancel(Events events, Status status) {
    events.onCancel(status);
    close(status, new Metadata());
    context.cancel(null);
  }

  private boolean isAtDeadline() {
    Deadline deadline = context.getDeadline();
    return deadline != null
        && deadline.timeRemaining(TimeUnit.MILLISECONDS) < DEADLINE_SLACK_MILLIS;
  }

  @Override
  public String protocol() {
    return transport.protocol();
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
    return attributes;
  }

  @Override
  public void request(int messages) {
    inflow.request(messages);
  }

  @Override
  public void sendHeaders(Metadata headers, boolean gzip) {
    transport.replies().headers(headers, gzip);
  }

  @Override
  public void send(Payload reply, boolean compressed) {
    transport.replies().reply(reply, compressed);
  }

  @Override
  public boolean isReady() {
    return response.isWritable();
  }

  @Override
  public void close(Status status, Metadata trailers) {
    if (end()) {
      transport.replies().close(status, trailers);
    }
  }

  @Override
  public void abort(Fault fault) {
    if (end()) {
      // Browsers silently repeat a request whose connection closes before any response.
      if (!response.hasBegun()) {
        response.begin(200, transport.replies().contentType());
      }
      response.abort(fault == Fault.DISCONNECT);
    }
  }

  @Override
  public void goAway() {
    response.goAway();
  }

  /** This is what Connect's conformance suite asks for, of gRPC-Web too. */
  @Override
  public Status wrongRequestCount() {
    return Status.UNIMPLEMENTED;
  }

  private boolean end() {
    inflow.stop();
    return closed.compareAndSet(false, true);
  }

  private static Attributes attributesOf(Request request) {
    Attributes.Builder attributes =
        Attributes.newBuilder()
            .set(Grpc.TRANSPORT_ATTR_REMOTE_ADDR, request.remoteAddress())
            .set(Grpc.TRANSPORT_ATTR_LOCAL_ADDR, request.localAddress());
    SSLSession tls = request.tlsSession();
    if (tls != null) {
      attributes.set(Grpc.TRANSPORT_ATTR_SSL_SESSION, tls);
    }
    return attributes.build();
  }
}
