package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.fakes.internal.crud.LongRunning;
import dev.understudy.fakes.internal.generate.Fingerprint;
import dev.understudy.fakes.internal.generate.ReplyGenerator;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** Answers one call with made-up replies. */
final class FakeCall implements Receiver {
  private final Call call;
  private final ReplyGenerator replies;
  private final boolean repeatable;
  private final @Nullable LongRunning operations;
  private @Nullable DynamicMessage latest;

  /** Stands for all the requests of a client stream but the latest. */
  private long earlier;

  FakeCall(
      Call call, ReplyGenerator replies, boolean repeatable, @Nullable LongRunning operations) {
    this.operations = operations;
    this.call = call;
    this.replies = replies;
    this.repeatable = repeatable;
  }

  @Override
  public void onMessage(Payload payload) {
    DynamicMessage request = payload.message();
    MethodDescriptor method = call.method();
    if (method.isClientStreaming() && method.isServerStreaming()) {
      call.send(replies.make(request, 0, null));
      // A client that does not read its replies is not read from either.
      call.whenReady(() -> call.receive(this));
    } else if (method.isClientStreaming()) {
      if (repeatable && latest != null) {
        earlier = Fingerprint.mix(earlier, Fingerprint.of(latest));
      }
      latest = request;
      call.receive(this);
    } else if (!method.isServerStreaming()) {
      latest = request;
      end(replies.make(request, 0, null));
    } else {
      int count = replies.streamLength(request);
      for (int i = 0; i < count; i++) {
        call.send(replies.make(request, i, null));
      }
      call.close(Status.OK);
    }
  }

  @Override
  public void onEnd() {
    if (call.method().isServerStreaming()) {
      call.close(Status.OK);
    } else {
      end(replies.make(latest, earlier, null));
    }
  }

  private void end(DynamicMessage onlyReply) {
    if (operations != null) {
      operations.answer(call, onlyReply, replies.subjectOf(latest));
    } else {
      call.send(onlyReply);
      call.close(Status.OK);
    }
  }
}
