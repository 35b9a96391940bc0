package dev.understudy.server.http;

import io.grpc.netty.shaded.io.netty.buffer.ByteBuf;
import io.grpc.netty.shaded.io.netty.buffer.ByteBufUtil;
import io.grpc.netty.shaded.io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The life of one request and its response, in either version of HTTP. */
@SuppressWarnings("FutureReturnValueIgnored") // The tasks report their own failures.
final class Transfer {
  /** Closing on a client that is still sending can cost it the response, so it gets a while. */
  private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Site site;
  private final Wire wire;
  private final EventLoop loop;
  private final Request request;
  private final Response response;

  // For the transport thread only.
  private final List<Runnable> onClosed = new ArrayList<>(2);
  private final List<Future<?>> timers = new ArrayList<>();
  private boolean requestComplete;
  private boolean responded;
  private boolean closed;
  private @Nullable Future<?> linger;

  Transfer(Site site, Wire wire, String method, String target, List<Header> headers) {
    this.site = site;
    this.wire = wire;
    this.loop = wire.connection().eventLoop();
    this.request = new Request(wire, method, target, headers);
    this.response = new Response(this, wire, method.equals("HEAD"));
  }

  void start() {
    guarded(() -> site.route.handle(request, response));
    if (request.reader != null
        && !response.hasEnded()
        && "100-continue".equalsIgnoreCase(request.header("expect"))) {
      wire.sendContinue();
    }
  }

  void onData(ByteBuf data) {
    Request.BodyReader reader = request.reader;
    if (reader != null && data.isReadable() && !response.hasEnded()) {
      guarded(() -> reader.onData(ByteBufUtil.getBytes(data)));
    }
  }

  void onRequestEnd() {
    requestComplete = true;
    Request.BodyReader reader = request.reader;
    if (responded) {
      finish();
    } else if (reader != null && !response.hasEnded()) {
      guarded(reader::onEnd);
    }
  }

  /** The last byte of the response has gone to the socket. */
  void responded() {
    responded = true;
    close();
    if (requestComplete) {
      finish();
    } else {
      linger = loop.schedule(wire::stopClient, LINGER_NANOS, TimeUnit.NANOSECONDS);
      wire.setReading(true);
    }
  }

  /** Nothing more can be sent. */
  void close() {
    if (linger != null) {
      linger.cancel(false);
    }
    if (!closed) {
      closed = true;
      timers.forEach(timer -> timer.cancel(false));
      response.closed();
      onClosed.forEach(this::execute);
      onClosed.clear();
    }
  }

  boolean isClosed() {
    return closed;
  }

  void whenClosed(Runnable callback) {
    if (closed) {
      callback.run();
    } else {
      onClosed.add(callback);
    }
  }

  void delayShutdown() {
    site.unfinished.incrementAndGet();
    whenClosed(site.unfinished::decrementAndGet);
  }

  void execute(Runnable task) {
    try {
      loop.execute(() -> guarded(task));
    } catch (RejectedExecutionException stopped) {
      response.closed();
    }
  }

  void schedule(long nanos, Runnable task) {
    execute(
        () -> {
          if (!closed) {
            timers.removeIf(Future::isDone);
            timers.add(loop.schedule(() -> guarded(task), nanos, TimeUnit.NANOSECONDS));
          }
        });
  }

  private void finish() {
    close();
    wire.finished();
  }

  private void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      System.getLogger(Transfer.class.getName())
          .log(System.Logger.Level.WARNING, "a request for " + request.path() + " failed", e);
      if (!response.hasBegun()) {
        response.sendText(500, "the server failed: " + e);
      } else if (!closed) {
        wire.flush();
        wire.reset();
      }
    }
  }
}
