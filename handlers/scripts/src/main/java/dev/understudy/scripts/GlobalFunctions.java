package dev.understudy.scripts;

import dev.understudy.call.Statuses;
import dev.understudy.document.Durations;
import dev.understudy.input.Position;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import org.graalvm.polyglot.Value;

/** The host functions behind timers, the console and errors. */
final class GlobalFunctions {
  private GlobalFunctions() {}

  static void define(Host host, ScriptRuntime runtime) {
    host.action("log", in -> runtime.log(in[0].asString()));
    host.action("crash", in -> crash(runtime, in[0], in[1].asString(), in[2].asString()));
    host.function("errorCode", in -> errorCode(in[0].asString()));
    host.function("milliseconds", in -> milliseconds(in[0].asString()));
    host.function(
        "startTimer",
        in -> {
          EventLoop.Owner owner = in[0].isNull() ? runtime : Host.stage(in[0]);
          Value callback = in[2];
          return runtime.loop.timers.start(
              in[1].asDouble(), new EventLoop.Turn(owner, () -> callback.executeVoid()));
        });
    host.action("stopTimer", in -> runtime.loop.timers.stop(in[0].asHostObject()));
  }

  private static void crash(ScriptRuntime runtime, Value handle, String what, String stack) {
    List<Position> frames = runtime.modules.frames(stack);
    if (!handle.isNull()) {
      Stage stage = Host.stage(handle);
      stage.crash(runtime.loop.isStoppingTurn() ? runtime.loop.overrun(stage) : what, frames);
    } else if (!runtime.loop.isStoppingTurn()) {
      runtime.log("outside any call, " + what + Stage.trace(frames));
    }
  }

  private static String errorCode(String given) {
    Status.Code code = Statuses.code(given);
    if (code == Status.Code.OK) {
      throw new IllegalArgumentException("an RpcError cannot be OK; return a reply instead");
    }
    return code.name();
  }

  private static double milliseconds(String text) {
    Duration length = Durations.parse(text);
    if (length == null) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a length of time; write it as 150ms, 2s or 1h30m");
    }
    return length.getSeconds() * 1e3 + length.getNano() / 1e6;
  }
}
