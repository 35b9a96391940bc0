package dev.understudy.client;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import io.grpc.CallOptions;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A call whose requests are all known at the start, so that it can be tried again. */
final class WholeCall {
  private final Connection connection;
  private final SchemaMessages codec;
  private final MethodDescriptor method;
  private final Metadata metadata;
  private final CallOptions options;
  private final Retry retry;
  private final List<Payload> requests;
  private final Context context = Context.current();
  private final CompletableFuture<Result> result = new CompletableFuture<>();

  WholeCall(
      Connection connection,
      SchemaMessages codec,
      MethodDescriptor method,
      CallDefaults settings,
      List<Payload> requests) {
    this.connection = connection;
    this.codec = codec;
    this.method = method;
    this.metadata = settings.metadata();
    this.options = settings.optionsFromNow();
    this.retry = settings.retry();
    this.requests = requests;
  }

  CompletableFuture<Result> start() {
    attempt(1);
    return result;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
  private void attempt(int number) {
    if (result.isDone()) {
      return;
    }
    RawCall call = new RawCall(connection.channel(), codec.schema(), method, options);
    call.start(metadata, new Attempt(call, number));
    result.whenComplete(
        (ended, failure) -> {
          if (failure != null) {
            call.cancel("the caller gave up");
          }
        });
    call.request(Integer.MAX_VALUE);
    requests.forEach(call::send);
    call.halfClose();
  }

  private void retryAfter(Duration wait, int number) {
    connection.reconnectNow();
    CompletableFuture<@Nullable Void> due = new CompletableFuture<>();
    // A cancelled context ends the wait, and the attempt that follows fails at once.
    Context.CancellationListener wake = cancelled -> due.complete(null);
    context.addListener(wake, Runnable::run);
    due.completeOnTimeout(null, TimeUnit.NANOSECONDS.convert(wait), TimeUnit.NANOSECONDS)
        .thenRunAsync(
            () -> {
              context.removeListener(wake);
              context.run(() -> attempt(number));
            })
        .exceptionally(
            failure -> {
              result.completeExceptionally(failure);
              return null;
            });
  }

  private final class Attempt extends Replies {
    private final int number;
    private final Gathered replies = new Gathered();

    Attempt(RawCall call, int number) {
      super(call, method);
      this.number = number;
    }

    @Override
    void onMessage(DynamicMessage reply, int size) {
      if (!replies.add(reply, size)) {
        refuse(Gathered.TOO_MUCH);
      }
    }

    @Override
    void onEnd(Status status, Metadata headers, Metadata trailers) {
      boolean repeatable = replies.list().isEmpty() && !context.isCancelled();
      Duration wait = repeatable ? retry.waitAfter(number, status, trailers, options) : null;
      if (wait != null) {
        retryAfter(wait, number + 1);
      } else {
        result.complete(new Result(codec, status, headers, trailers, replies.list(), number));
      }
    }
  }
}
