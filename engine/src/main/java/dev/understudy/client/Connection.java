package dev.understudy.client;

import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What the copies of a client share: the channel and the schema. */
final class Connection {
  private final Channel channel;
  private final @Nullable ManagedChannel managed;
  private final boolean owned;
  private volatile @Nullable SchemaMessages codec;

  private Connection(
      Channel channel, @Nullable ManagedChannel managed, boolean owned, @Nullable Schema schema) {
    this.channel = channel;
    this.managed = managed;
    this.owned = owned;
    this.codec = schema == null ? null : new SchemaMessages(schema);
  }

  static Connection to(Target target, @Nullable Schema schema) {
    ManagedChannel channel = target.openChannel();
    return new Connection(
        ClientInterceptors.intercept(channel, new Explaining(target, new AtomicBoolean())),
        channel,
        true,
        schema);
  }

  static Connection over(Channel channel, @Nullable Schema schema) {
    return new Connection(
        channel, channel instanceof ManagedChannel managed ? managed : null, false, schema);
  }

  Channel channel() {
    return channel;
  }

  /** Without a lock, so that each caller waits only for its own deadline. */
  SchemaMessages codec(CallDefaults settings) {
    SchemaMessages known = codec;
    if (known == null) {
      known = new SchemaMessages(new SchemaRequest(this, settings).read());
      codec = known;
    }
    return known;
  }

  /** Without this, a channel repeats its last failure for a second or more, and does not try. */
  void reconnectNow() {
    if (managed != null) {
      managed.resetConnectBackoff();
    }
  }

  void close() {
    if (owned && managed != null) {
      try {
        managed.shutdownNow().awaitTermination(2, TimeUnit.SECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Replaces grpc-java's "io exception" and the like. */
  private record Explaining(Target target, AtomicBoolean answered) implements ClientInterceptor {
    @Override
    public <Q, R> ClientCall<Q, R> interceptCall(
        MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
      return new SimpleForwardingClientCall<>(next.newCall(method, options)) {
        @Override
        public void start(Listener<R> listener, Metadata metadata) {
          super.start(
              new SimpleForwardingClientCallListener<>(listener) {
                @Override
                public void onHeaders(Metadata headers) {
                  answered.set(true);
                  super.onHeaders(headers);
                }

                @Override
                public void onClose(Status status, Metadata trailers) {
                  String why = ConnectionFailures.explain(target, status, answered.get());
                  super.onClose(why == null ? status : status.withDescription(why), trailers);
                }
              },
              metadata);
        }
      };
    }
  }
}
