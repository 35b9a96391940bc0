package dev.understudy.engine;

import dev.understudy.Internal;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes events out of the server. Safe from any thread. */
@Internal
public interface Broker {
  /**
   * Sends events in the order of the calls to it, without blocking. The future fails in a bounded
   * time, with a status.
   */
  CompletableFuture<Void> send(String topic, Payload value, Metadata headers, Schema schema);

  /** Whether the topic's events come back through {@link Engine#deliver}. */
  boolean isConsumed(String topic);

  /** See {@link Engine#awaitsEvents}. */
  boolean awaits(@Nullable String scope, @Nullable String method);

  /** Passes over the events of a scope that are still to come back. Null is every scope. */
  void reset(@Nullable String scope);
}
