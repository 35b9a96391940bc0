package dev.understudy.call;

import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Turns what a handler throws into the end of its call. */
final class Failures {
  private Failures() {}

  static void close(Call call, Throwable failure) {
    Throwable cause = failure;
    while ((cause instanceof CompletionException || cause instanceof ExecutionException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    boolean meant = cause instanceof StatusRuntimeException || cause instanceof StatusException;
    // After the end, an exception most likely comes of the interruption.
    if (cause instanceof AssertionError || !(meant || call.hasEnded())) {
      call.report(cause);
    }
    if (call.hasEnded()) {
      return;
    }
    if (!meant) {
      call.close(Status.INTERNAL.withDescription("the handler threw " + cause).withCause(cause));
      return;
    }
    Metadata trailers = Status.trailersFromThrowable(cause);
    if (trailers != null) {
      call.trailers().merge(trailers);
    }
    call.close(Status.fromThrowable(cause));
  }

  static void run(Call call, Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      call.fail(e);
    }
  }

  static Receiver guard(Call call, Receiver receiver) {
    return new Receiver() {
      @Override
      public void onMessage(Payload request) {
        run(call, () -> receiver.onMessage(request));
      }

      @Override
      public void onEnd() {
        run(call, receiver::onEnd);
      }
    };
  }
}
