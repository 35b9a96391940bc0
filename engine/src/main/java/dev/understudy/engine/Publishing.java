package dev.understudy.engine;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Onward;
import dev.understudy.call.Payload;
import dev.understudy.journal.Journal;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Answers every call to a topic, by whatever way it came, by publishing its request. Such a call is
 * not journalled. The event is, once, when it is delivered to its handlers.
 */
final class Publishing implements Handler {
  private static final Status TOO_MANY =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "too many events are waiting for their handlers; the limit is 10,000");

  /** What a browser or an HTTP client sends of its own accord, or to be let in. */
  private static final Pattern OF_HTTP =
      Pattern.compile(
          "(accept|sec|connect|x-forwarded)(-.*)?|authorization|cookie|origin|referer|cache-control|pragma|priority|dnt|x-grpc-web|(x-)?user-agent");

  /** Keeps nothing, and has no listeners. */
  final Journal unlisted = new Journal(0, 0);

  volatile @Nullable Broker broker;
  private final Engine engine;
  private final AtomicInteger unhandled = new AtomicInteger();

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
          Metadata headers = headersOf(call);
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
    Status refusal =
        engine.isDown()
            ? Engine.DOWN
            : outside == null && unhandled.get() >= Effects.MAX_PENDING ? TOO_MANY : null;
    CompletableFuture<Void> sent =
        refusal != null
            ? CompletableFuture.failedFuture(refusal.asRuntimeException())
            : outside == null
                ? CompletableFuture.allOf()
                : outside.send(name, value, headers, schema);
    return sent.whenComplete(
        (done, failure) -> {
          if (failure != null) {
            engine.effects.failed(topic, headers, Status.fromThrowable(failure));
          } else if (outside == null || !outside.isConsumed(name)) {
            InnerExchange event =
                new InnerExchange(
                    InnerExchange.EVENT, headers, List.of(value.bytes().toByteArray()));
            unhandled.incrementAndGet();
            CompletableFuture<?> unused = event.ended.thenRun(unhandled::decrementAndGet);
            if (!event.start(engine, Topics.PREFIX + name) && outside == null) {
              throw event.ended.getNow(Status.UNAVAILABLE).asRuntimeException();
            }
          }
        });
  }

  private static Metadata headersOf(Call call) {
    Metadata headers = MetadataValues.withoutReserved(call.metadata());
    for (String name : headers.keys()) {
      boolean isTransports =
          switch (call.protocol()) {
            case "local" -> false;
            case "grpc" -> name.equals("user-agent");
            default -> !MetadataValues.isBinary(name) && OF_HTTP.matcher(name).matches();
          };
      if (isTransports) {
        headers.discardAll(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
      }
    }
    // Callers send any key as bytes, since text metadata loses the spaces at its ends.
    byte[] key = Onward.key(headers);
    if (key != null) {
      Onward.setKey(headers, key);
    }
    return headers;
  }

  /** Ends a scope's events, among the open calls and in the broker. Null is every scope. */
  void reset(@Nullable String scope, Set<EngineCall> open) {
    Broker outside = broker;
    if (outside != null) {
      outside.reset(scope);
    }
    for (EngineCall call : open) {
      // The journal forgets such a call, so what it still sets off would seem the next test's
      // doing.
      if (!call.isEvent()
          && !call.method().isClientStreaming()
          && !call.method().isServerStreaming()
          && (scope == null || scope.equals(call.scope()))) {
        call.wasReset = true;
      }
    }
    List<EngineCall> marked = new ArrayList<>();
    // Until it is marked, an event may set off another. Clients may go on publishing for ever.
    for (int pass = 0, before = -1; pass < 20 && marked.size() > before; pass++) {
      before = marked.size();
      for (EngineCall call : open) {
        if (call.isEvent() && !call.wasReset && (scope == null || scope.equals(call.scope()))) {
          call.wasReset = true;
          marked.add(call);
        }
      }
    }
    // The newest first, or the end of one would let the next of its key begin.
    marked.sort(Comparator.comparingLong(EngineCall::id).reversed());
    marked.forEach(call -> call.interrupt(Effects.RESET, true));
  }
}
