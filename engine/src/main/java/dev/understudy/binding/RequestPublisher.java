package dev.understudy.binding;

import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A call's requests for one subscriber, whose methods may block. */
final class RequestPublisher implements Flow.Publisher<Object>, Flow.Subscription {
  private final Call call;
  private final Function<Payload, Object> convert;
  private final SerialExecutor executor;
  private final ReadAhead requests;
  private final AtomicBoolean taken = new AtomicBoolean();

  // Touched only on the executor.
  private Flow.@Nullable Subscriber<? super Object> subscriber;

  RequestPublisher(Call call, Function<Payload, Object> convert) {
    this.call = call;
    this.convert = convert;
    this.executor = new SerialExecutor(call);
    this.requests = new ReadAhead(call, executor, this::deliver, () -> end(null));
  }

  @Override
  public void subscribe(Flow.Subscriber<? super Object> given) {
    if (taken.getAndSet(true)) {
      given.onSubscribe(new Nothing());
      given.onError(new IllegalStateException("the requests already have a subscriber"));
      return;
    }
    executor.execute(
        () -> {
          subscriber = given;
          given.onSubscribe(this);
          requests.start();
        });
    call.whenEnded(status -> executor.execute(() -> end(BlockingCall.ended())));
  }

  @Override
  public void request(long count) {
    if (count > 0) {
      requests.demand(count);
    } else {
      executor.execute(
          () -> end(new IllegalArgumentException("the demand is " + count + "; use 1 or more")));
    }
  }

  @Override
  public void cancel() {
    executor.execute(() -> subscriber = null);
  }

  private void deliver(Payload request) {
    if (subscriber != null) {
      subscriber.onNext(convert.apply(request));
    }
  }

  private void end(@Nullable Throwable failure) {
    Flow.Subscriber<? super Object> last = subscriber;
    subscriber = null;
    if (last != null && failure == null) {
      last.onComplete();
    } else if (last != null) {
      last.onError(failure);
    }
  }

  private static final class Nothing implements Flow.Subscription {
    @Override
    public void request(long count) {}

    @Override
    public void cancel() {}
  }
}
