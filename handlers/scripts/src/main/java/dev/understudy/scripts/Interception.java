package dev.understudy.scripts;

import com.google.protobuf.Any;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.call.Call;
import dev.understudy.call.Fault;
import dev.understudy.call.ForwardingCall;
import dev.understudy.call.Handler;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * What lies behind an interceptor's {@code next()}. The ending of the inner call, and its reply if
 * it has just one, are held until the interceptor has had its say.
 */
final class Interception {
  private final ScriptRuntime runtime;
  private final Stage stage;
  private final Handler next;

  // For the loop's thread alone.
  private @Nullable Metadata changedMetadata;
  private @Nullable Status status;
  private @Nullable Payload reply;

  // Set before the turn that reads it is queued.
  private volatile @Nullable Unanswered unanswered;

  /** No handler took the call. */
  private record Unanswered(Status status, @Nullable Miss miss) {}

  Interception(ScriptRuntime runtime, Stage stage, Handler next) {
    this.runtime = runtime;
    this.stage = stage;
    this.next = next;
  }

  /** The request metadata that later handlers will see, to be changed before {@link #next}. */
  Metadata metadata() {
    if (changedMetadata == null) {
      changedMetadata = new Metadata();
      changedMetadata.merge(stage.call.metadata());
    }
    return changedMetadata;
  }

  /** Passes the call on. The callback gets an error, the only reply, or nothing. */
  void next(Value callback) {
    Call call = stage.call;
    Call held = new Held(call, changedMetadata, callback);
    runtime.loop.afterTurn(() -> held.execute(() -> next.handle(held)));
  }

  boolean hasFailed() {
    return status != null && !status.isOk();
  }

  /** Ends the call as the inner handler did. */
  void release() {
    stage.settle(Objects.requireNonNull(status), reply);
  }

  /** Closes the call. One that nothing answered stays so in the journal, unless the script did. */
  void close(Status ending) {
    Unanswered passed = unanswered;
    if (passed != null
        && ending.getCode() == Status.Code.UNIMPLEMENTED
        && Objects.equals(ending.getDescription(), passed.status().getDescription())) {
      stage.call.pass(passed::miss);
    } else {
      stage.call.close(ending);
    }
  }

  /** An unchanged reply goes out byte for byte, with the unknown fields that scripts never see. */
  Payload encode(DynamicMessage message) {
    Payload encoded = Payload.of(message);
    if (reply == null || reply.bytes().equals(encoded.bytes())) {
      return encoded;
    }
    try {
      Message known =
          DiscardUnknownFieldsParser.wrap(message.getParserForType())
              .parseFrom(reply.bytes(), runtime.schema.extensions());
      return known.equals(message) ? reply : encoded;
    } catch (InvalidProtocolBufferException e) {
      return encoded;
    }
  }

  private void deliver(Value callback, Status ending, @Nullable Payload onlyReply) {
    status = ending;
    reply = onlyReply;
    if (!ending.isOk()) {
      List<Any> details = Statuses.details(stage.call.trailers());
      callback.executeVoid(runtime.toScript.error(ending, details, new Metadata()));
      return;
    }
    Object message = null;
    try {
      if (onlyReply != null) {
        message = runtime.toScript.message(onlyReply.message());
      }
    } catch (StatusRuntimeException e) {
      // A reply that is corrupt on purpose: the script sees nothing, and it goes out as it is.
    }
    callback.executeVoid(runtime.toScript.orUndefined(message));
  }

  private final class Held extends ForwardingCall {
    private final @Nullable Metadata metadata;
    private final Value callback;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable Payload onlyReply;

    Held(Call call, @Nullable Metadata metadata, Value callback) {
      super(call);
      this.metadata = metadata;
      this.callback = callback;
    }

    @Override
    public Metadata metadata() {
      return metadata != null ? metadata : super.metadata();
    }

    @Override
    public void send(Payload payload) {
      if (closed.get()) {
        return;
      }
      Payload first = onlyReply;
      if (method().isServerStreaming()) {
        super.send(payload);
      } else if (first == null) {
        onlyReply = payload;
      } else {
        // A handler's mistake, which the engine reports.
        super.send(first);
        super.send(payload);
      }
    }

    @Override
    public boolean isReady() {
      return !closed.get() && super.isReady();
    }

    @Override
    public void close(Status ending) {
      if (closed.compareAndSet(false, true)) {
        stage.post(() -> deliver(callback, ending, onlyReply));
      }
    }

    @Override
    public void pass(Supplier<@Nullable Miss> explanation) {
      Miss miss = explanation.get();
      String why = "nothing answers " + Schema.nameOf(method()) + (miss == null ? "" : "; " + miss);
      Unanswered passed = new Unanswered(Status.UNIMPLEMENTED.withDescription(why), miss);
      unanswered = passed;
      close(passed.status());
    }

    @Override
    public void abort(Fault fault) {
      Payload held = onlyReply;
      if (held != null) {
        super.send(held);
      }
      super.abort(fault);
    }

    @Override
    public boolean hasEnded() {
      return closed.get() || super.hasEnded();
    }
  }
}
