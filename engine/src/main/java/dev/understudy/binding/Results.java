package dev.understudy.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.Payload;
import dev.understudy.document.Nodes;
import dev.understudy.message.Messages;
import io.grpc.Status;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends what a Java handler returned, and ends its call. */
final class Results {
  private final BlockingCall call;
  private final Messages messages;
  private final String handler;

  Results(BlockingCall call, Messages messages, String handler) {
    this.call = call;
    this.messages = messages;
    this.handler = handler;
  }

  /** Blocks for as long as a blocking stream lasts. */
  void deliver(@Nullable Object result) throws Exception {
    boolean streaming = call.method().isServerStreaming();
    if (result instanceof CompletionStage<?> stage) {
      await(stage);
    } else if (streaming && result instanceof Flow.Publisher<?> publisher) {
      publisher.subscribe(new ReplySubscriber(call, this::send));
    } else {
      AutoCloseable resource = closing(result);
      try (resource) {
        if (streaming) {
          sendAll(result);
        } else {
          sendOne(result);
        }
      }
      call.close(Status.OK);
    }
  }

  private void sendOne(@Nullable Object result) {
    Descriptor type = call.method().getOutputType();
    if (result instanceof Optional<?> optional) {
      send(
          optional.orElseThrow(
              () ->
                  Status.NOT_FOUND
                      .withDescription("no such " + type.getName())
                      .asRuntimeException()));
    } else if (result != null) {
      send(result);
    } else if (!call.hasReplied()) {
      send(type.getFields().isEmpty() ? DynamicMessage.getDefaultInstance(type) : null);
    }
  }

  private void sendAll(@Nullable Object result) {
    if (result instanceof Stream<?> stream) {
      // Its iterator would buffer the whole of each flatMap, which may have no end.
      stream.sequential().forEachOrdered(this::sendAndWait);
    } else if (result instanceof Iterator<?> iterator) {
      iterator.forEachRemaining(this::sendAndWait);
    } else if (result instanceof Iterable<?> iterable && !Nodes.isJsonTree(result)) {
      iterable.forEach(this::sendAndWait);
    } else if (result instanceof Optional<?> optional) {
      optional.ifPresent(this::send);
    } else if (result != null) {
      send(result);
    }
  }

  /** Waits after sending rather than before, so that nothing is taken from the source in vain. */
  private void sendAndWait(@Nullable Object reply) {
    send(reply);
    call.awaitReady();
  }

  private void send(@Nullable Object reply) {
    Descriptor type = call.method().getOutputType();
    if (reply == null) {
      throw mistake(" gave null in place of a " + type.getFullName()).asRuntimeException();
    }
    if (reply instanceof Payload payload) {
      call.send(payload);
    } else if (reply instanceof Message message && message.getDescriptorForType().equals(type)) {
      call.send(message);
    } else {
      call.send(convert(reply, type));
    }
  }

  private DynamicMessage convert(Object reply, Descriptor type) {
    try {
      return messages.from(reply, type);
    } catch (IllegalArgumentException e) {
      throw mistake(" gave a reply that does not fit: " + e.getMessage())
          .withCause(e)
          .asRuntimeException();
    }
  }

  private void await(CompletionStage<?> stage) {
    if (stage instanceof Future<?> future) {
      call.whenEnded(
          status -> {
            if (!future.isDone()) {
              // Cancelling runs the stage's dependants, which may block.
              new SerialExecutor(call).execute(() -> future.cancel(true));
            }
          });
    }
    stage.whenComplete(
        (result, failure) -> {
          if (failure != null) {
            call.fail(failure);
          } else {
            deliverElsewhere(result);
          }
        });
  }

  /** The thread that completes a stage is not ours to block. */
  private void deliverElsewhere(@Nullable Object result) {
    // An ended call runs no offloaded task, and a stream must be closed all the same.
    AtomicBoolean taken = new AtomicBoolean();
    call.whenEnded(
        status -> {
          if (!taken.getAndSet(true) && result instanceof AutoCloseable) {
            new SerialExecutor(call).execute(() -> call.attempt(closing(result)::close));
          }
        });
    call.offload(
        () -> {
          if (!taken.getAndSet(true)) {
            call.attempt(() -> deliver(result));
          }
        });
  }

  private Status mistake(String what) {
    return Status.INTERNAL.withDescription(handler + what);
  }

  /** Closes a result with the interrupt cleared, as that would break I/O in its clean-up. */
  private static AutoCloseable closing(@Nullable Object result) {
    return () -> {
      if (result instanceof AutoCloseable resource) {
        Thread.interrupted();
        resource.close();
      }
    };
  }
}
