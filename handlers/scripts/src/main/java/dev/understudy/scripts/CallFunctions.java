package dev.understudy.scripts;

import static dev.understudy.scripts.Host.stage;

import com.google.common.net.HostAndPort;
import com.google.protobuf.Message;
import dev.understudy.call.Call;
import dev.understudy.call.Statuses;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** The host functions behind {@code call}, requests and replies. Each takes a stage first. */
final class CallFunctions {
  private static final Status SHUTTING_DOWN =
      Status.UNAVAILABLE.withDescription("the server is shutting down");

  private CallFunctions() {}

  static void define(Host host, ScriptRuntime runtime) {
    host.action("receive", in -> stage(in[0]).receive(in[1]));
    host.function("send", in -> stage(in[0]).send(in[1]));
    host.action("whenReady", in -> stage(in[0]).whenReady(in[1]));
    host.action("reply", in -> stage(in[0]).reply(in[1]));
    host.action("finish", in -> stage(in[0]).settle(Status.OK, null));
    host.action("fail", in -> fail(runtime, stage(in[0]), in));
    host.action("next", in -> stage(in[0]).interception().next(in[1]));
    host.action("release", in -> stage(in[0]).interception().release());

    host.function("metadata", in -> runtime.toScript.metadata(call(in).metadata()));
    host.action("changeMetadata", CallFunctions::changeMetadata);
    host.action("sendHeaders", in -> call(in).sendHeaders());
    host.action("compress", in -> call(in).compress(in[1].asString()));
    host.function("deadline", in -> epochMillis(call(in).context().getDeadline()));
    host.function("peer", in -> peer(call(in).attributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR)));
    host.function("protocol", in -> call(in).protocol());
    host.function("scope", in -> call(in).scope());
    host.action(
        "endOnShutdown",
        in -> {
          Stage stage = stage(in[0]);
          stage.call.whenDraining(() -> stage.call.close(SHUTTING_DOWN));
        });
  }

  private static Call call(Value[] in) {
    return stage(in[0]).call;
  }

  private static void changeMetadata(Value[] in) {
    List<String> names = ScriptMetadata.change(part(in), in[2]);
    if (!names.isEmpty() && in[1].asString().equals("headers") && call(in).hasSentHeaders()) {
      stage(in[0])
          .warn(
              "the headers have been sent, so the change to "
                  + String.join(", ", names)
                  + " is lost; set it before the first reply, or in call.trailers");
    }
  }

  private static Metadata part(Value[] in) {
    return switch (in[1].asString()) {
      case "headers" -> call(in).headers();
      case "trailers" -> call(in).trailers();
      default -> stage(in[0]).interception().metadata();
    };
  }

  private static void fail(ScriptRuntime runtime, Stage stage, Value[] in) {
    String message = in[2].asString();
    Status status =
        Statuses.code(in[1].asString())
            .toStatus()
            .withDescription(message.isEmpty() ? null : message);
    List<Message> details = runtime.fromScript.details(in[3]);
    Metadata trailers = stage.call.trailers();
    ScriptMetadata.change(trailers, in[4]);
    stage.dropInnerDetails();
    Statuses.addDetails(trailers, status, details);
    stage.settle(status, null);
  }

  private static @Nullable Double epochMillis(@Nullable Deadline deadline) {
    return deadline == null
        ? null
        : (double) (System.currentTimeMillis() + deadline.timeRemaining(TimeUnit.MILLISECONDS));
  }

  private static String peer(@Nullable SocketAddress address) {
    return address instanceof InetSocketAddress socket
        ? HostAndPort.fromParts(socket.getHostString(), socket.getPort()).toString()
        : "local";
  }
}
