package dev.understudy.fakes;

import dev.understudy.call.Call;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.fakes.internal.rules.Breach;
import dev.understudy.fakes.internal.rules.Checker;
import dev.understudy.fakes.internal.rules.Rejection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call whose handler sees only valid requests. */
final class ValidatedCall extends ForwardingCall {
  /** Rules can take time in proportion to a request, so a larger one is checked on a worker. */
  private static final int MAX_INLINE_BYTES = 16 << 10;

  private final Checker checker;

  // Touched only in the call's callbacks, which run one at a time.
  private @Nullable Payload readAhead;
  private long received;

  ValidatedCall(Call call, Checker checker) {
    super(call);
    this.checker = checker;
  }

  /** A lone request is checked before the handler starts, which may act without reading it. */
  void start(Handler next) {
    if (method().isClientStreaming()) {
      next.handle(this);
      return;
    }
    receive(
        request -> {
          readAhead = request;
          next.handle(this);
        });
  }

  @Override
  public void receive(Receiver receiver) {
    execute(
        () -> {
          Payload ready = readAhead;
          readAhead = null;
          if (ready != null) {
            receiver.onMessage(ready);
          } else {
            super.receive(checking(receiver));
          }
        });
  }

  private Receiver checking(Receiver receiver) {
    return new Receiver() {
      @Override
      public void onMessage(Payload request) {
        received++;
        if (request.size() <= MAX_INLINE_BYTES) {
          deliver(request, checker.check(request.message()), receiver);
          return;
        }
        offload(
            () -> {
              List<Breach> breaches = checker.check(request.message());
              execute(() -> deliver(request, breaches, receiver));
            });
      }

      @Override
      public void onEnd() {
        receiver.onEnd();
      }
    };
  }

  private void deliver(Payload request, List<Breach> breaches, Receiver receiver) {
    if (breaches.isEmpty()) {
      receiver.onMessage(request);
      return;
    }
    String place = method().isClientStreaming() ? " (message " + received + " of the stream)" : "";
    Rejection.close(this, "invalid " + request.type().getName() + place, breaches);
  }
}
