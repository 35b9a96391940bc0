package dev.understudy.bench.fakes;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Empty;
import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** grpc-java's own client, which sends one empty request and keeps the replies as bytes. */
final class RawClient implements AutoCloseable {
  record Answer(Status status, List<ByteString> replies) {}

  private final ManagedChannel channel;

  RawClient(int port) {
    channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .build();
  }

  Answer call(Descriptors.MethodDescriptor method) {
    // An Empty holds any message, as unknown fields. On the wire, all kinds of call are alike.
    MethodDescriptor.Marshaller<Empty> anything = ProtoUtils.marshaller(Empty.getDefaultInstance());
    List<ByteString> replies = new ArrayList<>();
    try {
      ClientCalls.blockingServerStreamingCall(
              channel,
              MethodDescriptor.newBuilder(anything, anything)
                  .setFullMethodName(Schema.nameOf(method))
                  .setType(MethodDescriptor.MethodType.SERVER_STREAMING)
                  .build(),
              CallOptions.DEFAULT.withDeadlineAfter(1, TimeUnit.MINUTES),
              Empty.getDefaultInstance())
          .forEachRemaining(reply -> replies.add(reply.toByteString()));
      return new Answer(Status.OK, replies);
    } catch (StatusRuntimeException e) {
      return new Answer(e.getStatus(), replies);
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
