package dev.understudy.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a request: headers, then either {@link #send}, or {@link #begin}, any writes and
 * {@link #end}. Use it from any thread, one at a time. Nothing blocks, and once the client has gone
 * nothing is sent. Callbacks run on the transport thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the stream, which is noticed.
public final class Response {
  private static final int MAX_UNSENT_BYTES = 64 << 10;

  /** Roughly the memory of a waiting write, beyond its bytes. */
  private static final int WRITE_OVERHEAD = 128;

  private static final byte[] NOTHING = new byte[0];

  private final Transfer transfer;
  private final Wire wire;
  private final boolean headOnly;
  private final List<Header> headers = new ArrayList<>();
  private final AtomicInteger queued = new AtomicInteger();
  private final AtomicLong unsent = new AtomicLong();
  private boolean exposeHeaders;
  private volatile boolean begun;
  private volatile boolean ended;
  private volatile @Nullable Runnable onWritable;

  Response(Transfer transfer, Wire wire, boolean headOnly) {
    this.transfer = transfer;
    this.wire = wire;
    this.headOnly = headOnly;
  }

  /**
   * Adds a header, named in lower case.
   *
   * @throws IllegalArgumentException if the value is not {@linkplain #isHeaderValue printable}
   */
  public Response header(String name, String value) {
    if (!isHeaderValue(value)) {
      throw new IllegalArgumentException("the value of " + name + " is not printable ASCII");
    }
    headers.add(new Header(name, value.strip()));
    return this;
  }

  /** Whether text can travel in a header as it is. */
  public static boolean isHeaderValue(String value) {
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) < ' ' || value.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  /** Sends a whole response. The array must not change afterwards. */
  public void send(int status, String contentType, byte[] body) {
    header("content-type", contentType).head(status, body.length);
    data(body, true);
  }

  /** Sends a whole response without a body. */
  public void send(int status) {
    head(status, 0);
    data(NOTHING, true);
  }

  /** Sends a line of plain text. */
  public void sendText(int status, String line) {
    send(status, "text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8));
  }

  /** Sends the head of a response whose length is not known. */
  public void begin(int status, String contentType) {
    // Asks nginx, should it stand in front, not to hold the pieces back.
    header("content-type", contentType).header("x-accel-buffering", "no").head(status, -1);
  }

  /** Sends a piece at once. This always buffers, so write only while {@link #isWritable}. */
  public void write(byte[] bytes) {
    data(bytes, false);
  }

  /** Ends a response that has begun. */
  public void end() {
    data(NOTHING, true);
  }

  /** Whether the head has been sent. */
  public boolean hasBegun() {
    return begun;
  }

  /** Whether the response is open, and the client is keeping up. */
  public boolean isWritable() {
    return !ended && unsent.get() < MAX_UNSENT_BYTES;
  }

  /** Sets what runs each time that {@link #isWritable} turns true again. */
  public void onWritable(Runnable callback) {
    onWritable = callback;
  }

  /** Runs a callback once, when the response has been sent or the client has gone. */
  public void whenClosed(Runnable callback) {
    execute(() -> transfer.whenClosed(callback));
  }

  /** Makes a graceful shutdown wait for this response. Call it on the transport thread. */
  public void delayShutdown() {
    transfer.delayShutdown();
  }

  /**
   * Breaks the response off, after what has been written.
   *
   * @param connection whether to drop the connection too; HTTP/1.1 has no other way
   */
  public void abort(boolean connection) {
    ended = true;
    enqueue(
        () -> {
          Runnable cut = connection ? wire::disconnect : wire::reset;
          wire.sendData(NOTHING, false).addListener(sent -> execute(cut));
        });
  }

  /** Has the client use another connection for its next request. This response goes on. */
  public void goAway() {
    enqueue(wire::goAway);
  }

  /** Breaks the response off at once, for a client that will never read what has been written. */
  public void cutOff() {
    ended = true;
    execute(wire::reset);
  }

  /** Runs a task on the transport thread, later, and after those given before it. */
  public void execute(Runnable task) {
    transfer.execute(task);
  }

  /** Runs a task on the transport thread after a delay, unless the response has closed. */
  public void schedule(Duration delay, Runnable task) {
    transfer.schedule(delay.toNanos(), task);
  }

  /** Lets a page of another origin read every header that this response will have. */
  void exposeHeaders() {
    exposeHeaders = true;
  }

  boolean hasEnded() {
    return ended;
  }

  void closed() {
    ended = true;
  }

  private void head(int status, long length) {
    if (begun) {
      throw new IllegalStateException("the response has already begun");
    }
    begun = true;
    if (exposeHeaders) {
      // The wildcard does not count for requests with credentials.
      Set<String> names = new LinkedHashSet<>();
      headers.forEach(header -> names.add(header.name()));
      names.removeIf(name -> name.startsWith("access-control-"));
      header("access-control-expose-headers", String.join(", ", names));
    }
    header("x-content-type-options", "nosniff");
    if (length >= 0 && status != 204 && status != 304) {
      header("content-length", Long.toString(length));
    }
    List<Header> all = List.copyOf(headers);
    enqueue(() -> wire.sendHead(status, all, length < 0 && !headOnly));
  }

  private void data(byte[] bytes, boolean last) {
    if (ended) {
      return;
    }
    if (last) {
      ended = true;
    }
    long cost = (long) bytes.length + WRITE_OVERHEAD;
    unsent.addAndGet(cost);
    enqueue(
        () ->
            wire.sendData(headOnly ? NOTHING : bytes, last)
                .addListener(result -> sent(cost, last, result.isSuccess())));
  }

  private void sent(long cost, boolean last, boolean success) {
    long left = unsent.addAndGet(-cost);
    Runnable callback = onWritable;
    if (!success) {
      wire.reset();
    } else if (last) {
      transfer.responded();
    } else if (callback != null && left < MAX_UNSENT_BYTES && left + cost >= MAX_UNSENT_BYTES) {
      // A timer, unlike a task, lets the thread serve its sockets before an endless stream goes on.
      transfer.schedule(0, callback);
    }
  }

  /** One queue keeps writes from different threads in order, and a burst needs only one flush. */
  private void enqueue(Runnable write) {
    queued.incrementAndGet();
    execute(
        () -> {
          boolean lastOfBurst = queued.decrementAndGet() == 0;
          if (!transfer.isClosed()) {
            write.run();
            if (lastOfBurst) {
              wire.flush();
            }
          }
        });
  }
}
