package dev.understudy.binding;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import io.grpc.ServerCall;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The requests that came through the interceptors, who may add some and drop others. */
final class InnerRequests extends ServerCall.Listener<DynamicMessage> {
  private final OuterCall outer;
  private final Runnable askForOne;
  private final Runnable whenAllHaveCome;

  // Touched only in the call's callbacks, which run one at a time.
  private final Queue<Payload> arrived = new ArrayDeque<>(1);
  private @Nullable Receiver waiting;
  private boolean halfClosed;

  InnerRequests(OuterCall outer, Runnable askForOne, Runnable whenAllHaveCome) {
    this.outer = outer;
    this.askForOne = askForOne;
    this.whenAllHaveCome = whenAllHaveCome;
  }

  /** Must run as one of the call's callbacks, as must {@link #receive}. */
  int count() {
    return arrived.size();
  }

  void receive(Receiver receiver) {
    if (waiting != null) {
      throw new IllegalStateException("receive was called while another receiver was waiting");
    }
    waiting = receiver;
    if (arrived.isEmpty() && !halfClosed) {
      askForOne.run();
    }
    deliver();
  }

  @Override
  public void onMessage(DynamicMessage message) {
    Payload request = outer.requests.encode(message);
    outer.call.execute(
        () -> {
          arrived.add(request);
          deliver();
        });
  }

  @Override
  public void onHalfClose() {
    outer.call.execute(
        () -> {
          halfClosed = true;
          deliver();
        });
    whenAllHaveCome.run();
  }

  private void deliver() {
    Receiver receiver = waiting;
    if (receiver != null && !arrived.isEmpty()) {
      waiting = null;
      receiver.onMessage(arrived.remove());
    } else if (receiver != null && halfClosed) {
      waiting = null;
      receiver.onEnd();
    }
  }
}
