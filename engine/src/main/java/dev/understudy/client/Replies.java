package dev.understudy.client;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import org.jspecify.annotations.Nullable;

/** A listener that decodes replies, and fails a call whose replies break its method's rules. */
abstract class Replies implements RawCall.Listener {
  private final RawCall call;
  private final MethodDescriptor method;
  private Metadata headers = new Metadata();
  private boolean replied;
  private @Nullable Status refusal;

  Replies(RawCall call, MethodDescriptor method) {
    this.call = call;
    this.method = method;
  }

  abstract void onMessage(DynamicMessage reply, int size);

  abstract void onEnd(Status status, Metadata headers, Metadata trailers);

  /** Cancels the call, which then ends with this status. Only from within a callback. */
  final void refuse(Status status) {
    refusal = status;
    call.cancel(String.valueOf(status.getDescription()));
  }

  @Override
  public void onHeaders(Metadata headers) {
    this.headers = headers;
  }

  @Override
  public final void onReply(Payload reply) {
    if (refusal != null) {
      return;
    }
    if (replied && !method.isServerStreaming()) {
      refuse(wrongCount("more"));
      return;
    }
    replied = true;
    try {
      onMessage(reply.message(), reply.size());
    } catch (StatusRuntimeException e) {
      refuse(e.getStatus().withDescription("the reply is " + e.getStatus().getDescription()));
    }
  }

  @Override
  public final void onClose(Status status, Metadata trailers) {
    boolean missing = status.isOk() && !replied && !method.isServerStreaming();
    onEnd(refusal != null ? refusal : missing ? wrongCount("none") : status, headers, trailers);
  }

  private Status wrongCount(String sent) {
    return Status.INTERNAL.withDescription(
        Schema.nameOf(method) + " returns one reply, but the server sent " + sent);
  }
}
