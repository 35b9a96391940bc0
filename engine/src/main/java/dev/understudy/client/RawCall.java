package dev.understudy.client;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Payload;
import dev.understudy.grpc.GrpcMethods;
import dev.understudy.grpc.PayloadStream;
import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.KnownLength;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor.Marshaller;
import io.grpc.Status;
import io.grpc.SynchronizationContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * An outgoing call of any kind, in bytes and callbacks. Messages pass untouched and unchecked.
 *
 * <p>Every method is safe from any thread and never blocks. {@link #start} comes first; after the
 * call has ended, or been cancelled, the rest do nothing.
 */
@Internal
public final class RawCall {
  /** Hears from the server, one callback at a time. Whatever it throws cancels the call. */
  public interface Listener {
    /** The response headers. A call that ends in trailers alone has none. */
    default void onHeaders(Metadata headers) {}

    /** A reply that was {@linkplain RawCall#request asked for}. */
    void onReply(Payload reply);

    /** {@link RawCall#isReady} may have turned true. */
    default void onReady() {}

    /** The last callback. It waits for all replies to be taken, unless the call was cut short. */
    void onClose(Status status, Metadata trailers);
  }

  private final ClientCall<Payload, Payload> call;

  // A ClientCall is not thread-safe. This puts its uses in order without a lock to wait for.
  private final SynchronizationContext serial =
      new SynchronizationContext((thread, failure) -> cancel("the call failed", failure));
  private volatile boolean sending = true;

  /**
   * Prepares a call, under the deadline and cancellation of the current {@link io.grpc.Context}.
   *
   * @param options give it a direct executor if the listener never blocks, to save a thread switch
   */
  public RawCall(Channel channel, Schema schema, MethodDescriptor method, CallOptions options) {
    call =
        channel.newCall(
            GrpcMethods.describe(
                method,
                new Bytes(method.getInputType(), schema),
                new Bytes(method.getOutputType(), schema)),
            options);
  }

  /** Begins the call, with a copy of the metadata. The listener may be called before it returns. */
  public void start(Metadata metadata, Listener listener) {
    Metadata copy = new Metadata();
    copy.merge(metadata);
    serial.execute(
        () -> {
          try {
            call.start(new Relay(listener), copy);
          } catch (RuntimeException e) {
            // A channel's interceptor threw, so there is no call to cancel.
            sending = false;
            listener.onClose(Status.fromThrowable(e), new Metadata());
          }
        });
  }

  /** Allows this many more replies. None arrives unasked, which is the inbound flow control. */
  public void request(int replies) {
    serial.execute(() -> call.request(replies));
  }

  /** Sends a request. This always buffers, so a stream should send only while {@link #isReady}. */
  public void send(Payload request) {
    serial.execute(
        () -> {
          if (sending) {
            call.sendMessage(request);
          }
        });
  }

  /** Whether the server is keeping up. Only for a method that takes a stream of requests. */
  public boolean isReady() {
    return sending && call.isReady();
  }

  /** Says that no more requests will come. */
  public void halfClose() {
    serial.execute(
        () -> {
          if (sending) {
            sending = false;
            call.halfClose();
          }
        });
  }

  /** Ends the call as {@code CANCELLED}, with the reason as its description. */
  public void cancel(String reason) {
    cancel(reason, null);
  }

  private void cancel(String reason, @Nullable Throwable cause) {
    serial.execute(
        () -> {
          sending = false;
          call.cancel(reason, cause);
        });
  }

  private final class Relay extends ClientCall.Listener<Payload> {
    private final Listener listener;

    Relay(Listener listener) {
      this.listener = listener;
    }

    @Override
    public void onHeaders(Metadata headers) {
      listener.onHeaders(headers);
    }

    @Override
    public void onMessage(Payload reply) {
      listener.onReply(reply);
    }

    @Override
    public void onReady() {
      listener.onReady();
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      sending = false;
      listener.onClose(status, trailers);
    }
  }

  private record Bytes(Descriptor type, Schema schema) implements Marshaller<Payload> {
    @Override
    public InputStream stream(Payload payload) {
      return new PayloadStream(payload);
    }

    @Override
    public Payload parse(InputStream stream) {
      try {
        // Reading to an unknown end begins with a buffer of 8 KiB.
        byte[] bytes =
            stream instanceof KnownLength
                ? stream.readNBytes(stream.available())
                : stream.readAllBytes();
        return Payload.encoded(bytes, type, schema);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
