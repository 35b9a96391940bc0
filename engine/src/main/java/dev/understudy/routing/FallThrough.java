package dev.understudy.routing;

import dev.understudy.call.Call;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Offers a call to several handlers in turn. It keeps the requests that one has read, so that the
 * next can read them again if that one passes.
 */
final class FallThrough extends ForwardingCall {
  private static final long MAX_KEPT_BYTES = 32L << 20;
  private static final int MESSAGE_OVERHEAD = 64;

  private final List<Handler> handlers;

  // Touched only in the call's callbacks, which run one at a time.
  private final List<Payload> kept = new ArrayList<>(1);
  private long keptBytes;
  private int position;
  private int current;
  private Supplier<@Nullable Miss> explanation = () -> null;

  private volatile boolean replied;

  private FallThrough(Call call, List<Handler> handlers) {
    super(call);
    this.handlers = handlers;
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
          if (position < kept.size()) {
            receiver.onMessage(kept.get(position++));
          } else if (canPassOn()) {
            super.receive(keeping(receiver));
          } else {
            forget();
            super.receive(receiver);
          }
        });
  }

  @Override
  public void send(Payload reply) {
    replied = true;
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
          if (canPassOn()) {
            position = 0;
            handlers.get(++current).handle(this);
          } else if (keptBytes > MAX_KEPT_BYTES && !replied) {
            close(
                Status.RESOURCE_EXHAUSTED.withDescription(
                    "no stub matched, and the requests are too large to hand to the next handler;"
                        + " the limit is "
                        + MAX_KEPT_BYTES
                        + " bytes"));
          } else {
            super.pass(explanation);
          }
        });
  }

  private boolean canPassOn() {
    return !replied && current < handlers.size() - 1 && keptBytes <= MAX_KEPT_BYTES;
  }

  private void forget() {
    kept.clear();
    position = 0;
  }

  private Receiver keeping(Receiver receiver) {
    return new Receiver() {
      @Override
      public void onMessage(Payload request) {
        // A lone request is kept decoded, to save decoding it again; a stream's are kept small.
        kept.add(kept.isEmpty() ? request : request.compact(schema()));
        position++;
        if (method().isClientStreaming()) {
          keptBytes += MESSAGE_OVERHEAD + request.size();
        }
        receiver.onMessage(request);
      }

      @Override
      public void onEnd() {
        receiver.onEnd();
      }
    };
  }
}
