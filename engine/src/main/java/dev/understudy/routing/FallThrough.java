package dev.understudy.routing;

import dev.understudy.call.Call;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.call.RequestLog;
import io.grpc.Status;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Offers a call to several handlers in turn. Each reads the requests from the first. */
final class FallThrough extends ForwardingCall {
  private final List<Handler> handlers;

  /** Whether a later handler can still get the call, for which the requests are held. */
  private final AtomicBoolean mayPassOn = new AtomicBoolean(true);

  // Touched only in the call's callbacks, which run one at a time.
  private Iterator<Payload> readBefore = Collections.emptyIterator();
  private int current;
  private Supplier<@Nullable Miss> explanation = () -> null;

  private FallThrough(Call call, List<Handler> handlers) {
    super(call);
    this.handlers = handlers;
    call.requestLog().hold();
  }

  static Handler of(List<Handler> handlers) {
    return switch (handlers.size()) {
      case 0 -> call -> call.pass(() -> null);
      case 1 -> handlers.get(0);
      default -> call -> handlers.get(0).handle(new FallThrough(call, handlers));
    };
  }

  @Override
  public void receive(Receiver receiver) {
    execute(
        () -> {
          if (readBefore.hasNext()) {
            receiver.onMessage(readBefore.next());
          } else {
            readBefore = Collections.emptyIterator();
            super.receive(receiver);
          }
        });
  }

  @Override
  public void send(Payload reply) {
    settle();
    super.send(reply);
  }

  @Override
  public void pass(Supplier<@Nullable Miss> miss) {
    execute(
        () -> {
          Supplier<@Nullable Miss> earlier = explanation;
          explanation =
              () -> {
                Miss first = earlier.get();
                return first != null ? first : miss.get();
              };
          if (mayPassOn.get()) {
            passOn();
          } else {
            super.pass(explanation);
          }
        });
  }

  private void passOn() {
    List<Payload> requests = requestLog().first(Long.MAX_VALUE);
    if (requests == null) {
      close(
          Status.RESOURCE_EXHAUSTED.withDescription(
              "no stub matched, and the requests are too large to hand to the next handler;"
                  + " the limit is "
                  + RequestLog.LIMIT));
      return;
    }
    readBefore = requests.iterator();
    if (++current == handlers.size() - 1) {
      settle();
    }
    handlers.get(current).handle(this);
  }

  private void settle() {
    if (mayPassOn.get() && mayPassOn.getAndSet(false)) {
      requestLog().release();
    }
  }
}
