package dev.understudy.events;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Onward;
import dev.understudy.routing.Responder;
import dev.understudy.schema.Topics;
import io.grpc.Status;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Comes before a topic's handlers, and gives them the events of one key one at a time. */
final class KeyOrder implements Responder {
  private static final Status TOO_SLOW =
      Status.DEADLINE_EXCEEDED.withDescription("an event's handler may take a minute at most");

  private record Line(String scope, String topic, ByteString key) {}

  /** For each line, the end of its last event. */
  private final Map<Line, CompletableFuture<Status>> last = new ConcurrentHashMap<>();

  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    return Topics.isTopic(method) ? this::admit : null;
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    return null;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // These futures never fail.
  private void admit(Call call) {
    byte[] key = Onward.key(call.metadata());
    if (key == null) {
      beginSoon(call);
      return;
    }
    Line line = new Line(call.scope(), call.method().getName(), ByteString.copyFrom(key));
    CompletableFuture<Status> ended = new CompletableFuture<>();
    CompletableFuture<Status> ahead = last.put(line, ended);
    call.whenEnded(
        status -> {
          last.remove(line, ended);
          ended.complete(status);
        });
    if (ahead == null) {
      beginSoon(call);
    } else {
      // By a timer, as a long line would else unwind on one stack.
      ahead.thenRun(() -> call.schedule(Duration.ZERO, () -> begin(call)));
    }
  }

  private static void begin(Call call) {
    call.pass(() -> null);
    call.execute(() -> call.schedule(Duration.ofMinutes(1), () -> call.close(TOO_SLOW)));
  }

  /** Events that set each other off take turns, so that they do not hold up the first publisher. */
  private static void beginSoon(Call call) {
    if (Onward.depth(call) > 1) {
      call.schedule(Duration.ZERO, () -> begin(call));
    } else {
      begin(call);
    }
  }
}
