package dev.understudy.binding;

import com.google.common.math.LongMath;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands a call's requests over on a serial executor, as they are demanded. It reads one beyond the
 * demand, since both Flow and grpc-java must be told of the end without any.
 */
final class ReadAhead implements Receiver {
  private final Call call;
  private final SerialExecutor executor;
  private final Consumer<Payload> onRequest;
  private final Runnable onEnd;

  // Touched only on the executor.
  private @Nullable Payload held;
  private long demand;

  ReadAhead(Call call, SerialExecutor executor, Consumer<Payload> onRequest, Runnable onEnd) {
    this.call = call;
    this.executor = executor;
    this.onRequest = onRequest;
    this.onEnd = onEnd;
  }

  void start() {
    call.receive(this);
  }

  void demand(long count) {
    executor.execute(
        () -> {
          demand = LongMath.saturatedAdd(demand, count);
          deliver();
        });
  }

  @Override
  public void onMessage(Payload request) {
    executor.execute(
        () -> {
          held = request;
          deliver();
        });
  }

  @Override
  public void onEnd() {
    executor.execute(onEnd);
  }

  private void deliver() {
    Payload request = held;
    if (request != null && demand > 0 && !call.hasEnded()) {
      held = null;
      demand--;
      onRequest.accept(request);
      call.receive(this);
    }
  }
}
