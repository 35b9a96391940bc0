package dev.understudy.grpc;

import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.Internal;
import dev.understudy.schema.Schema;
import io.grpc.MethodDescriptor.Marshaller;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;

/** Describes a schema's methods to grpc-java, as generated code would. */
@Internal
public final class GrpcMethods {
  private GrpcMethods() {}

  /** The method, with a {@link ProtoMethodDescriptorSupplier} as its schema descriptor. */
  public static <Q, R> io.grpc.MethodDescriptor<Q, R> describe(
      MethodDescriptor method, Marshaller<Q> requests, Marshaller<R> replies) {
    return io.grpc.MethodDescriptor.newBuilder(requests, replies)
        .setFullMethodName(Schema.nameOf(method))
        .setType(typeOf(method))
        .setSchemaDescriptor(new Described(method))
        .build();
  }

  /** Which of the four call kinds the method is. */
  public static MethodType typeOf(MethodDescriptor method) {
    if (method.isClientStreaming()) {
      return method.isServerStreaming() ? MethodType.BIDI_STREAMING : MethodType.CLIENT_STREAMING;
    }
    return method.isServerStreaming() ? MethodType.SERVER_STREAMING : MethodType.UNARY;
  }

  private record Described(MethodDescriptor method) implements ProtoMethodDescriptorSupplier {
    @Override
    public MethodDescriptor getMethodDescriptor() {
      return method;
    }

    @Override
    public ServiceDescriptor getServiceDescriptor() {
      return method.getService();
    }

    @Override
    public FileDescriptor getFileDescriptor() {
      return method.getFile();
    }
  }
}
