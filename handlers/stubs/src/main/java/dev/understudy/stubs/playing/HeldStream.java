package dev.understudy.stubs.playing;

import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/** A response stream that a stub with {@code hold: true} keeps open. Safe from any thread. */
public final class HeldStream {
  /** Pushes cannot wait for the client, so what it has not read must have a limit. */
  private static final long MAX_BACKLOG_BYTES = 16L << 20;

  private static final int MESSAGE_OVERHEAD = 100;

  private final Call call;
  private final AtomicLong backlog = new AtomicLong();

  HeldStream(Call call) {
    this.call = call;
  }

  /** The call's number in the journal. */
  public long id() {
    return call.id();
  }

  /** The method, as {@code pkg.Service/Method}. */
  public String method() {
    return Schema.nameOf(call.method());
  }

  /** The call's scope; empty for the shared one. */
  public String scope() {
    return call.scope();
  }

  /** Whether the call has not yet ended. */
  boolean isOpen() {
    return !call.hasEnded();
  }

  /**
   * Sends a reply. It is data: no template in it is evaluated.
   *
   * @param message JSON or YAML text, a map, a record or a message
   * @throws IllegalArgumentException if it does not fit the method's reply type
   * @throws IllegalStateException if the stream has ended, or the client is 16 MiB behind
   */
  public void push(Object message) {
    Payload reply =
        Payload.of(new Messages(call.schema()).from(message, call.method().getOutputType()));
    if (call.hasEnded()) {
      throw new IllegalStateException("stream " + id() + " of " + method() + " has ended");
    }
    if (call.isReady()) {
      backlog.set(0);
    } else if (backlog.addAndGet(MESSAGE_OVERHEAD + reply.size()) > MAX_BACKLOG_BYTES) {
      throw new IllegalStateException(
          "the client of stream " + id() + " is not reading; push again once it has");
    }
    call.send(reply);
  }

  /** Ends the call. This does nothing if it has ended. */
  public void close(Status status) {
    call.close(status);
  }
}
