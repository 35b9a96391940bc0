package dev.understudy.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.engine.Engine;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.HandlerRegistry;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.ServerCallHandler;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Looks methods up in the engine's current routes. grpc-java's own mutable registry swaps one
 * service at a time, so it cannot reload atomically.
 */
final class SnapshotRegistry extends HandlerRegistry {
  private final Engine engine;
  private final Frames frames;
  private volatile Services current;

  SnapshotRegistry(Engine engine, int maxMessageSize) {
    this.engine = engine;
    this.frames = new Frames(maxMessageSize);
    this.current = new Services(engine.routes());
  }

  @Override
  public ServerMethodDefinition<?, ?> lookupMethod(String name, @Nullable String authority) {
    Routes routes = engine.routes();
    Services services = current;
    if (!services.routes.equals(routes)) {
      services = new Services(routes);
      current = services;
    }
    return services.lookup(name);
  }

  /** The gRPC services of one snapshot, each built when it is first called. */
  private final class Services {
    final Routes routes;
    private final Map<ServiceDescriptor, ServerServiceDefinition> definitions =
        new ConcurrentHashMap<>();

    Services(Routes routes) {
      this.routes = routes;
    }

    ServerMethodDefinition<?, ?> lookup(String name) {
      MethodDescriptor method = routes.schema().findMethod(name);
      // An unknown method goes to the engine too, to be journalled and given a suggestion.
      return method == null
          ? ServerMethodDefinition.create(describe(name, MethodType.UNKNOWN), handler(name))
          : definitions
              .computeIfAbsent(method.getService(), this::define)
              .getMethod(Schema.nameOf(method));
    }

    private ServerServiceDefinition define(ServiceDescriptor service) {
      ServerServiceDefinition.Builder definition =
          ServerServiceDefinition.builder(
              requireNonNull(
                  io.grpc.MethodDescriptor.extractFullServiceName(
                      Schema.nameOf(service.getMethods().get(0)))));
      for (MethodDescriptor method : service.getMethods()) {
        String name = Schema.nameOf(method);
        // The engine counts requests itself: grpc-java would reset the stream and give no cause.
        // With one reply, it holds headers back for that; an upload may need them at once.
        MethodType type =
            method.isServerStreaming() || method.isClientStreaming()
                ? MethodType.BIDI_STREAMING
                : MethodType.CLIENT_STREAMING;
        definition.addMethod(describe(name, type), handler(name));
      }
      return definition.build();
    }

    private io.grpc.MethodDescriptor<Frames.Frame, Frames.Frame> describe(
        String name, MethodType type) {
      return io.grpc.MethodDescriptor.newBuilder(frames, frames)
          .setFullMethodName(name)
          .setType(type)
          .build();
    }

    private ServerCallHandler<Frames.Frame, Frames.Frame> handler(String name) {
      return (call, metadata) -> new GrpcExchange(call, metadata).start(engine, routes, name);
    }
  }
}
