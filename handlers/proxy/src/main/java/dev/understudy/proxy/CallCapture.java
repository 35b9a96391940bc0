package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.call.RequestLog;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;

/**
 * Collects a call as it is forwarded. Both sides write to it, from their own threads, until it is
 * handed to the recorder; nothing changes after that.
 */
final class CallCapture extends CallContents {
  private static final int MAX_MESSAGES = 10_000;
  private static final long MAX_BYTES = 32L << 20;

  long bytes;

  private final Recorder recorder;
  private final RequestLog log;
  private boolean stopped;
  private long lastMessage = System.nanoTime();

  CallCapture(Call call, Recorder recorder) {
    super(call.schema(), call.method(), call.metadata());
    this.recorder = recorder;
    this.log = call.requestLog();
    log.hold();
  }

  synchronized void request(Payload request) {
    // The log has this request already, and takes no other until the next is asked for.
    if (hasRoomFor(request, true)) {

      lastMessage = System.nanoTime();
      repliesBefore.add(replies.size());
      requests = requireNonNull(log.first(repliesBefore.size()));
    }
  }

  synchronized void reply(Payload reply) {
    if (hasRoomFor(reply, false)) {
      replies.add(reply);
      noteWait();
    }
  }

  synchronized void halfClosed() {
    if (!stopped) {
      halfClosed = true;
      repliesBeforeClose = replies.size();
      lastMessage = System.nanoTime();
    }
  }

  private synchronized void noteWait() {
    long now = System.nanoTime();
    waits.add(Duration.ofNanos(now - lastMessage));
    lastMessage = now;
  }

  synchronized void headers(Metadata received) {
    if (!stopped) {
      headers = received;
    }
  }

  /** The upstream has ended the call. The task runs once that is on disk, or will never be. */
  void ended(Status ending, Metadata received, Runnable then) {
    if (stop()) {
      noteWait();
      status = ending;
      trailers = received;
      recorder.record(this, then);
    } else {
      then.run();
    }
  }

  /** The client has left. That is how a watch ends, so what it had by then is worth keeping. */
  void abandoned() {
    if (stop() && method.isServerStreaming() && !replies.isEmpty()) {
      recorder.record(this, () -> {});
    }
  }

  synchronized void discard() {
    if (stop()) {
      requests = List.of();
      replies.clear();
    }
  }

  private synchronized boolean stop() {
    boolean wasRunning = !stopped;
    stopped = true;
    if (wasRunning) {
      log.release();
    }
    return wasRunning;
  }

  private boolean hasRoomFor(Payload message, boolean isRequest) {
    if (stopped) {
      return false;
    }
    bytes += message.size();
    if (bytes > MAX_BYTES
        || requests.size() + replies.size() == MAX_MESSAGES
        || (isRequest && !log.isWhole())) {
      discard();
      recorder.warn(method, "it is over the limit of 10,000 messages or 32 MiB");
    }
    return !stopped;
  }
}
