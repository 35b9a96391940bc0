package dev.understudy.scripts;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Onward;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.client.RawCall;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * One {@code call.invoke}. {@code runtime/invoke.js} is the other side. The listener's methods only
 * queue turns; all else is for the loop's thread alone.
 */
final class Invocation implements RawCall.Listener {
  private final ScriptRuntime runtime;
  private final Stage stage;
  private final MethodDescriptor method;
  private final RawCall call;

  private @Nullable Value reader;
  private @Nullable Value writer;
  private @Nullable Object ending;

  private Invocation(ScriptRuntime runtime, Stage stage, MethodDescriptor method, RawCall call) {
    this.runtime = runtime;
    this.stage = stage;
    this.method = method;
    this.call = call;
  }

  static void define(Host host, ScriptRuntime runtime, Supplier<Channel> channel) {
    Map<String, MethodDescriptor> methods = new HashMap<>();
    host.function(
        "findMethod",
        in -> {
          MethodDescriptor method =
              methods.computeIfAbsent(in[0].asString(), runtime.schema::method);
          return runtime.toScript.list(
              List.of(method, method.isClientStreaming(), method.isServerStreaming()));
        });
    host.function("invoke", in -> start(runtime, channel.get(), in));
    host.function("sendRequest", in -> of(in).send(in[1]));
    host.action("whenInvocationReady", in -> of(in).whenReady(in[1]));
    host.action("endRequests", in -> of(in).call.halfClose());
    host.action("nextReply", in -> of(in).next(in[1]));
    host.action("cancelInvocation", in -> of(in).cancel());
  }

  private static Invocation of(Value[] in) {
    return in[0].asHostObject();
  }

  /** Takes a stage, a method, metadata and a timeout in milliseconds or nothing. */
  private static Invocation start(ScriptRuntime runtime, Channel channel, Value[] in) {
    Stage stage = Host.stage(in[0]);
    MethodDescriptor method = in[1].asHostObject();
    Metadata metadata = new Metadata();
    ScriptMetadata.change(metadata, in[2]);
    Onward.carryOver(stage.call, metadata);
    CallOptions options = CallOptions.DEFAULT.withExecutor(Runnable::run);
    if (!in[3].isNull()) {
      options = options.withDeadlineAfter((long) (in[3].asDouble() * 1e6), TimeUnit.NANOSECONDS);
    }
    // The deadline alone: the caller's context is also cancelled when it ends well.
    Deadline deadline = stage.call.hasEnded() ? null : stage.call.context().getDeadline();
    if (deadline != null) {
      Deadline own = options.getDeadline();
      options = options.withDeadline(own == null ? deadline : own.minimum(deadline));
    }
    RawCall call = new RawCall(channel, runtime.schema, method, options);
    Invocation invocation = new Invocation(runtime, stage, method, call);
    call.start(metadata, invocation);
    return invocation;
  }

  /** Sends a request, and says whether the script may go straight on. */
  private boolean send(Value tokens) {
    try {
      call.send(Payload.of(runtime.fromScript.message(tokens, method.getInputType())));
    } catch (InvalidInputException e) {
      throw new IllegalArgumentException(
          "the request to " + Schema.nameOf(method) + " does not fit: " + FromScript.describe(e),
          e);
    }
    return !method.isClientStreaming() || (call.isReady() && !runtime.loop.isTurnLong());
  }

  private void whenReady(Value callback) {
    writer = callback;
    onReady();
  }

  /** The callback gets a reply, an error, or nothing at the end. */
  private void next(Value callback) {
    if (ending != null) {
      callback.executeVoid(ending);
    } else {
      reader = callback;
      call.request(1);
    }
  }

  private void cancel() {
    if (ending == null) {
      call.cancel("the script stopped reading");
    }
  }

  @Override
  public void onReply(Payload reply) {
    stage.post(
        () -> {
          try {
            wakeReader(runtime.toScript.message(reply.message()));
          } catch (StatusRuntimeException e) {
            wakeReader(runtime.toScript.error(e.getStatus(), List.of(), new Metadata()));
          }
        });
  }

  @Override
  public void onReady() {
    if (method.isClientStreaming()) {
      stage.post(this::wakeWriter);
    }
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    stage.post(
        () -> {
          List<Any> details = Statuses.details(trailers);
          trailers.discardAll(ScriptMetadata.DETAILS);
          Object end =
              runtime.toScript.orUndefined(
                  status.isOk() ? null : runtime.toScript.error(status, details, trailers));
          ending = end;
          wakeWriter();
          wakeReader(end);
        });
  }

  private void wakeReader(Object value) {
    Value waiting = reader;
    reader = null;
    if (waiting != null) {
      waiting.executeVoid(value);
    }
  }

  private void wakeWriter() {
    Value waiting = writer;
    if (waiting != null && (ending != null || call.isReady())) {
      writer = null;
      waiting.executeVoid(ending == null);
    }
  }
}
