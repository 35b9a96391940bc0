package dev.understudy.binding;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Miss;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The call as the outermost of grpc-java's interceptors sees it. */
final class OuterCall extends BridgedCall<DynamicMessage, DynamicMessage> {
  /** How a {@link Call#pass} looks to interceptors. The engine words the status that is sent. */
  private static final Status UNANSWERED =
      Status.UNIMPLEMENTED.withDescription("no stub or handler answers this call");

  final Originals requests;
  final Originals replies;
  private volatile @Nullable Supplier<@Nullable Miss> passing;

  private OuterCall(
      Call call,
      MethodDescriptor<DynamicMessage, DynamicMessage> method,
      Originals requests,
      Originals replies) {
    super(call, method, requests::decode, replies::encode);
    this.requests = requests;
    this.replies = replies;
  }

  static OuterCall of(Call call, MethodDescriptor<DynamicMessage, DynamicMessage> method) {
    return new OuterCall(call, method, new Originals(), new Originals());
  }

  /** A status that turns back into a pass, if the interceptors let it through. */
  Status standingFor(Supplier<@Nullable Miss> miss) {
    passing = miss;
    return UNANSWERED;
  }

  @Override
  void end(Status status) {
    Supplier<@Nullable Miss> miss = passing;
    if (miss != null
        && status.getCode() == UNANSWERED.getCode()
        && Objects.equals(status.getDescription(), UNANSWERED.getDescription())) {
      call.pass(miss);
    } else {
      call.close(status);
    }
  }
}
