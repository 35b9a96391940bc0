package dev.understudy.routing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Handler;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Health and reflection, as ordinary handlers: so stubs can override them, on any protocol. */
final class BuiltInServices implements Responder {
  private final Supplier<List<ServiceDescriptor>> served;

  BuiltInServices(Supplier<List<ServiceDescriptor>> served) {
    this.served = served;
  }

  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    return switch (method.getName()) {
      case "Check" -> named("health", Health::check);
      case "List" -> named("health", Health::list);
      case "Watch" -> named("health", Health::watch);
      case "ServerReflectionInfo" ->
          named("reflection", call -> new Reflection(call, served).start());
      default -> null;
    };
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    return handlerFor(method) == null ? null : "built-in";
  }

  private static Handler named(String name, Handler handler) {
    return new OwnHandlers.Binding(new Answerer("built-in", name), handler, false);
  }
}
