package dev.understudy.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Interceptor;
import dev.understudy.grpc.GrpcMethods;
import io.grpc.MethodDescriptor.Marshaller;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.protobuf.ProtoUtils;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs grpc-java's interceptors as one of ours. A call goes out through an {@link OuterCall}, then
 * through their wrappers, and comes back as an {@link InnerCall} for the next handler.
 */
final class GrpcInterceptors implements Interceptor {
  private final List<ServerInterceptor> outermostFirst;

  // Interceptors that keep metrics by method rely on getting the same instance each time.
  private final Map<MethodDescriptor, io.grpc.MethodDescriptor<DynamicMessage, DynamicMessage>>
      methods = new ConcurrentHashMap<>();

  GrpcInterceptors(List<ServerInterceptor> outermostFirst) {
    this.outermostFirst = List.copyOf(outermostFirst);
  }

  @Override
  public void intercept(Call call, Handler next) {
    OuterCall outer =
        OuterCall.of(call, methods.computeIfAbsent(call.method(), GrpcInterceptors::describe));
    ServerCallHandler<DynamicMessage, DynamicMessage> handler =
        (wrapped, metadata) -> new InnerCall(outer, wrapped, metadata, next).start();
    for (int i = outermostFirst.size() - 1; i >= 0; i--) {
      ServerInterceptor interceptor = outermostFirst.get(i);
      ServerCallHandler<DynamicMessage, DynamicMessage> rest = handler;
      handler = (wrapped, metadata) -> interceptor.interceptCall(wrapped, metadata, rest);
    }
    outer.start(handler);
  }

  private static io.grpc.MethodDescriptor<DynamicMessage, DynamicMessage> describe(
      MethodDescriptor method) {
    return GrpcMethods.describe(
        method, marshaller(method.getInputType()), marshaller(method.getOutputType()));
  }

  private static Marshaller<DynamicMessage> marshaller(Descriptor type) {
    return ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(type));
  }
}
