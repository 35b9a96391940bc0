package dev.understudy.engine;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.journal.Journal;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Answers every call to a topic, by whatever way it came, by publishing its request. Such a call is
 * not journalled. The event is, once, when it is delivered to its handlers.
 */
final class Publishing implements Handler {
  /** Keeps nothing, and has no listeners. */
  final Journal unlisted = new Journal(0, 0);

  volatile @Nullable Broker broker;
  private final Engine engine;

  Publishing(Engine engine) {
    this.engine = engine;
  }

  static boolean takes(MethodDescriptor method, Exchange exchange) {
    return Topics.isTopic(method) && !exchange.protocol().equals(InnerExchange.EVENT);
  }

  @Override
  public void handle(Call call) {
    call.receive(
        value -> {
          Metadata headers = MetadataValues.withoutReserved(call.metadata());
          headers.discardAll(Metadata.Key.of("user-agent", Metadata.ASCII_STRING_MARSHALLER));
          CompletableFuture<?> unused =
              publish(call.method(), value, headers, call.schema())
                  .whenComplete(
                      (done, failure) -> {
                        if (failure == null) {
                          call.send(
                              DynamicMessage.getDefaultInstance(call.method().getOutputType()));
                        }
                        call.close(failure == null ? Status.OK : Status.fromThrowable(failure));
                      });
        });
  }

  /** Completes when the event is safe, and does not wait for its handlers. */
  CompletableFuture<Void> publish(
      MethodDescriptor topic, Payload value, Metadata headers, Schema schema) {
    String name = Topics.nameOf(topic);
    Broker outside = broker;
    CompletableFuture<Void> sent =
        outside == null ? CompletableFuture.allOf() : outside.send(name, value, headers, schema);
    return sent.whenComplete(
        (done, failure) -> {
          if (failure != null) {
            engine.effects.failed(topic, headers, Status.fromThrowable(failure));
          } else if (outside == null || !outside.isConsumed(name)) {
            InnerExchange event =
                new InnerExchange(
                    InnerExchange.EVENT, headers, List.of(value.bytes().toByteArray()));
            if (!event.start(engine, Topics.PREFIX + name) && outside == null) {
              throw event.ended.getNow(Status.UNAVAILABLE).asRuntimeException();
            }
          }
        });
  }
}
