package dev.understudy.scripts;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * One function's part in one call: a handler's, or an interceptor's. {@code runtime/stage.js} is
 * the other side. Apart from {@link #begin} and {@link #stop}, it is for the loop's thread alone.
 */
final class Stage implements EventLoop.Owner {
  /** Clients refuse long trailers, and a character can take nine bytes in one. */
  private static final int MAX_DESCRIPTION = 700;

  private static final Status CROWDED =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "scripts have " + EventLoop.MAX_WAITING + " events waiting, which is the limit");

  final Call call;
  private final ScriptRuntime runtime;
  private final Position position;
  private final @Nullable Interception interception;

  private double serial;
  private @Nullable Status ending;
  private @Nullable Payload reply;
  private boolean crashed;
  private boolean warned;
  private volatile boolean closed;

  /** {@code next} is null for a handler. */
  Stage(ScriptRuntime runtime, Position position, Call call, @Nullable Handler next) {
    this.runtime = runtime;
    this.position = position;
    this.call = call;
    this.interception = next == null ? null : new Interception(runtime, this, next);
  }

  /** Queues the call of a function that {@code runtime/drivers.js} made. */
  void begin(Supplier<Value> driver, @Nullable Payload request) {
    runtime.open.add(this);
    call.whenEnded(this::ended);
    if (runtime.isClosed()) {
      stop();
    } else if (!runtime.loop.hasRoom()) {
      call.close(CROWDED);
    } else {
      runtime.loop.post(this, () -> start(driver.get(), request));
    }
  }

  /** Ends the call because the runtime is closing. */
  void stop() {
    call.close(runtime.whyStopped);
  }

  Interception interception() {
    return Objects.requireNonNull(interception);
  }

  void receive(Value callback) {
    call.receive(
        new Receiver() {
          @Override
          public void onMessage(Payload request) {
            post(() -> callback.executeVoid(runtime.toScript.message(request.message())));
          }

          @Override
          public void onEnd() {
            post(() -> callback.executeVoid());
          }
        });
  }

  /** Sends one reply of a stream, and says whether the script may go straight on. */
  boolean send(Value tokens) {
    DynamicMessage message = read(tokens);
    if (message == null || ending != null) {
      return false;
    }
    call.send(message);
    return call.isReady() && !runtime.loop.isTurnLong();
  }

  void whenReady(Value callback) {
    if (ending == null) {
      call.whenReady(() -> post(() -> callback.executeVoid()));
    }
  }

  /** Ends the call with its only reply. */
  void reply(Value tokens) {
    DynamicMessage message = read(tokens);
    if (message != null) {
      dropInnerDetails();
      settle(Status.OK, interception == null ? Payload.of(message) : interception.encode(message));
    }
  }

  /** The details of an error that an interceptor replaces must not go out with what replaces it. */
  void dropInnerDetails() {
    if (interception != null && interception.hasFailed()) {
      call.trailers().discardAll(ScriptMetadata.DETAILS);
    }
  }

  /** Ends the call after this turn, since a stray rejection comes to light only at a turn's end. */
  void settle(Status status, @Nullable Payload onlyReply) {
    if (ending == null) {
      ending = status;
      reply = onlyReply;
      runtime.loop.afterTurn(this::close);
    }
  }

  /** Logs an uncaught error, and ends the call with it unless the call has ended. */
  void crash(String what, List<Position> frames) {
    if (crashed && runtime.loop.isStoppingTurn()) {
      return;
    }
    String description = (frames.isEmpty() ? position : frames.get(0)) + ": " + what;
    runtime.log(description + trace(frames.stream().skip(1).toList()));
    if (!crashed && !closed) {
      Status status = Status.INTERNAL.withDescription(Words.shorten(description, MAX_DESCRIPTION));
      ending = null;
      dropInnerDetails();
      settle(status, null);
      post(() -> abort(status));
    }
    crashed = true;
  }

  /** Only the first of a call is logged, as a stream could repeat it for ever. */
  void warn(String what) {
    if (!warned) {
      warned = true;
      runtime.log(position + ": warning: in this function, " + what);
    }
  }

  static String trace(List<Position> frames) {
    return frames.stream().distinct().map(frame -> "\nat " + frame).collect(Collectors.joining());
  }

  @Override
  public void turnFailed(String why) {
    // A call that gave its answer before the turn went wrong keeps it.
    if (ending == null) {
      crash(why, List.of());
    } else if (!crashed) {
      runtime.log(position + ": " + why);
    }
  }

  void post(Runnable work) {
    runtime.loop.post(this, work);
  }

  private void start(Value driver, @Nullable Payload request) {
    if (call.hasEnded()) {
      return;
    }
    serial = runtime.nextSerial();
    Object message = request == null ? null : runtime.toScript.message(request.message());
    driver.executeVoid(this, serial, (double) call.id(), message);
  }

  private @Nullable DynamicMessage read(Value tokens) {
    try {
      return runtime.fromScript.message(tokens, call.method().getOutputType());
    } catch (InvalidInputException e) {
      String method = Schema.nameOf(call.method());
      crash("the reply of " + method + " does not fit: " + FromScript.describe(e), List.of());
      return null;
    }
  }

  private void close() {
    if (!closed) {
      closed = true;
      runtime.open.remove(this);
      if (reply != null) {
        call.send(reply);
      }
      Status status = Objects.requireNonNull(ending);
      if (interception == null) {
        call.close(status);
      } else {
        interception.close(status);
      }
    }
  }

  private void ended(Status status) {
    if (!closed) {
      runtime.open.remove(this);
      post(() -> abort(status));
    }
  }

  private void abort(Status status) {
    // OK here means that an interceptor answered in this stage's place.
    Status.Code code = status.isOk() ? Status.Code.CANCELLED : status.getCode();
    String message = Objects.requireNonNullElse(status.getDescription(), "the call has ended");
    runtime.guest.abort.executeVoid(serial, code.name(), message);
  }
}
