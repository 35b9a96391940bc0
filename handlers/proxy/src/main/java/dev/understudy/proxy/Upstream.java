package dev.understudy.proxy;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.client.Target;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * A real server, and a channel to it for each kind of client, since grpc-java sets the user-agent
 * by channel. Safe from any thread.
 */
final class Upstream {
  private static final Metadata.Key<String> USER_AGENT =
      Metadata.Key.of("user-agent", Metadata.ASCII_STRING_MARSHALLER);
  private static final String OWN_AGENT = "understudy";

  /** Clients of further kinds go by our own name. */
  private static final int MAX_AGENTS = 64;

  final Answerer answerer;
  private final Target target;
  private final Map<String, ManagedChannel> channels = new ConcurrentHashMap<>();
  private boolean closed;

  Upstream(Target target) {
    this.target = target;
    this.answerer = new Answerer("proxy", target.toString());
  }

  /** Gives the channel to a task, as one of the call's callbacks. */
  void withChannel(Call call, Consumer<Channel> task) {
    String given = requireNonNullElse(call.metadata().get(USER_AGENT), OWN_AGENT);
    String agent = channels.size() < MAX_AGENTS || channels.containsKey(given) ? given : OWN_AGENT;
    ManagedChannel open = channels.get(agent);
    if (open == null) { // Opening reads the JDK's trust store, and loads a good many classes.
      call.offload(
          () -> {
            Channel opened = open(agent);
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
    channels.values().forEach(ManagedChannel::shutdownNow);
  }

  private synchronized Channel open(String agent) {
    if (closed) {
      throw Status.UNAVAILABLE.withDescription("the proxy is closed").asRuntimeException();
    }
    return channels.computeIfAbsent(agent, name -> target.openChannel(List.of(), name));
  }
}
