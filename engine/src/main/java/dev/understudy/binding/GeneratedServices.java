package dev.understudy.binding;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.grpc.GrpcMethods;
import io.grpc.BindableService;
import io.grpc.ServerMethodDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;

/** Binds services that were written for grpc-java. */
final class GeneratedServices {
  private GeneratedServices() {}

  static void bind(BindableService service, Binder binder) {
    for (ServerMethodDefinition<?, ?> definition : service.bindService().getMethods()) {
      String bare = String.valueOf(definition.getMethodDescriptor().getBareMethodName());
      List<Method> written =
          Arrays.stream(service.getClass().getMethods())
              .filter(method -> plain(method.getName()).equalsIgnoreCase(plain(bare)))
              .toList();
      // What is not overridden would only say UNIMPLEMENTED, and keep fallbacks from answering.
      if (written.isEmpty() || !written.stream().allMatch(GeneratedServices::isGenerated)) {
        String name = written.isEmpty() ? bare : written.get(0).getName();
        String place = Binder.nameOf(service.getClass()) + "." + name;
        binder.check(place, () -> bind(definition, place, binder));
      }
    }
  }

  private static <Q, R> void bind(
      ServerMethodDefinition<Q, R> definition, String place, Binder binder) {
    io.grpc.MethodDescriptor<Q, R> generated = definition.getMethodDescriptor();
    MethodDescriptor method = binder.schema.method(generated.getFullMethodName());
    if (GrpcMethods.typeOf(method) != generated.getType()) {
      throw new IllegalArgumentException(
          "%s is %s in the class but %s in the schema; generate the class again"
              .formatted(
                  generated.getFullMethodName(), generated.getType(), GrpcMethods.typeOf(method)));
    }
    binder.route(
        method,
        place,
        call ->
            new BridgedCall<>(
                    call,
                    generated,
                    request -> generated.parseRequest(request.bytes().newInput()),
                    reply -> encode(generated.streamResponse(reply), call))
                .start(definition.getServerCallHandler()));
  }

  private static Payload encode(InputStream reply, Call call) {
    try (reply) {
      return Payload.encoded(reply.readAllBytes(), call.method().getOutputType(), call.schema());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isGenerated(Method method) {
    Class<?> outer = method.getDeclaringClass().getEnclosingClass();
    String inner = method.getDeclaringClass().getSimpleName();
    return outer != null
        && outer.getSimpleName().endsWith("Grpc")
        && (inner.equals("AsyncService") || inner.endsWith("ImplBase"));
  }

  private static String plain(String name) {
    return name.replace("_", "");
  }
}
