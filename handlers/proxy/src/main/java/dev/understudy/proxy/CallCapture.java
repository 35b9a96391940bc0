package dev.understudy.proxy;

import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import io.grpc.Metadata;
import io.grpc.Status;

/**
 * Collects a call as it is forwarded. Both sides write to it, from their own threads, until it is
 * handed to the recorder; nothing changes after that.
 */
final class CallCapture extends CallContents {
  private static final int MAX_MESSAGES = 10_000;
  private static final long MAX_BYTES = 32L << 20;

  long bytes;

  private final Recorder recorder;
  private boolean stopped;

  CallCapture(Call call, Recorder recorder) {
    super(call.schema(), call.method(), call.metadata());
    this.recorder = recorder;
  }

  synchronized void request(Payload request) {
    if (hasRoomFor(request)) {
      requests.add(request.compact(schema));
      repliesBefore.add(replies.size());
    }
  }

  synchronized void reply(Payload reply) {
    if (hasRoomFor(reply)) {
      replies.add(reply);
    }
  }

  synchronized void halfClosed() {
    halfClosed |= !stopped;
  }

  synchronized void headers(Metadata received) {
    if (!stopped) {
      headers = received;
    }
  }

  /** The upstream has ended the call. The task runs once that is on disk, or will never be. */
  void ended(Status ending, Metadata received, Runnable then) {
    if (stop()) {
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
      requests.clear();
      replies.clear();
    }
  }

  private synchronized boolean stop() {
    boolean wasRunning = !stopped;
    stopped = true;
    return wasRunning;
  }

  private boolean hasRoomFor(Payload message) {
    if (stopped) {
      return false;
    }
    bytes += message.size();
    if (bytes > MAX_BYTES || requests.size() + replies.size() == MAX_MESSAGES) {
      discard();
      recorder.warn(method, "it is over the limit of 10,000 messages or 32 MiB");
    }
    return !stopped;
  }
}
