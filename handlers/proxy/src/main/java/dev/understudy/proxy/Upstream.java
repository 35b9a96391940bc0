package dev.understudy.proxy;

import com.google.common.base.Ascii;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.client.Target;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A real server, and the one channel to it. Safe from any thread. */
final class Upstream {
  final Answerer answerer;
  private final Target target;
  private volatile @Nullable ManagedChannel channel;
  private boolean closed;

  Upstream(Target target) {
    this.target = target;
    this.answerer = new Answerer("proxy", target.toString());
  }

  /** Gives the channel to a task, as one of the call's callbacks. */
  void withChannel(Call call, Consumer<Channel> task) {
    ManagedChannel open = channel;
    if (open == null) {
      // Opening reads the JDK's trust store, and loads a good many classes.
      call.offload(
          () -> {
            Channel opened = open();
            call.execute(() -> task.accept(opened));
          });
      return;
    }
    // A channel that has failed refuses calls for up to two minutes before it tries again. An idle
    // one tries at once and holds its calls meanwhile, so the first after a recovery succeeds.
    if (open.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      open.enterIdle();
    }
    task.accept(open);
  }

  /** Words a failure that arose on the way, and that the server therefore never sent. */
  Status describeFailure(Status failure) {
    if (failure.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      return failure.withDescription(
          "the deadline passed while waiting for the upstream " + target);
    }
    String why = target.explain(failure);
    boolean down = why != null || failure.getCode() == Status.Code.UNAVAILABLE;
    if (why == null) {
      Throwable cause = failure.getCause();
      why = failure.getDescription() + (cause == null ? "" : ": " + cause.getMessage());
    }
    // An HTTP proxy's error page comes along in the description.
    why = Ascii.truncate(why, 500, "...");
    return down
        ? Status.UNAVAILABLE.withDescription("the upstream " + target + " is unavailable: " + why)
        : failure.withDescription("the call to the upstream " + target + " failed: " + why);
  }

  synchronized void close() {
    closed = true;
    if (channel != null) {
      channel.shutdownNow();
    }
  }

  private synchronized Channel open() {
    if (closed) {
      throw Status.UNAVAILABLE.withDescription("the proxy is closed").asRuntimeException();
    }
    ManagedChannel open = channel;
    if (open == null) {
      open = target.openChannel();
      channel = open;
    }
    return open;
  }
}
