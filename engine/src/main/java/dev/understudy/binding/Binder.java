package dev.understudy.binding;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Handler;
import dev.understudy.call.Interceptor;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.message.Messages;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.ServerInterceptor;
import java.util.ArrayList;
import java.util.List;

/** One pass of adding Java to routes. */
final class Binder {
  final Schema schema;
  final Messages messages;
  private final Routes.Builder routes;
  private final Problems problems;

  // Neighbours share one adapter, and so one trip to a worker thread.
  private final List<ServerInterceptor> neighbours = new ArrayList<>();

  Binder(Routes.Builder routes, Problems problems) {
    this.routes = routes;
    this.problems = problems;
    this.schema = routes.schema();
    this.messages = new Messages(schema);
  }

  void route(MethodDescriptor method, String name, Handler handler) {
    check(name, () -> routes.handler(Schema.nameOf(method), new Answerer("java", name), handler));
  }

  void intercept(ServerInterceptor interceptor) {
    neighbours.add(interceptor);
  }

  void intercept(Interceptor interceptor) {
    finish();
    routes.intercept(interceptor);
  }

  void finish() {
    if (!neighbours.isEmpty()) {
      routes.intercept(new GrpcInterceptors(neighbours));
      neighbours.clear();
    }
  }

  /** Runs a step, and records its {@link IllegalArgumentException} as a problem of that place. */
  void check(String place, Runnable step) {
    try {
      step.run();
    } catch (IllegalArgumentException e) {
      problems.add(Position.of(place), String.valueOf(e.getMessage()));
    } catch (NoClassDefFoundError | TypeNotPresentException e) {
      problems.add(Position.of(place), "a class that it needs is missing: " + e.getMessage());
    }
  }

  /** The name to show for a class, which may be anonymous. */
  static String nameOf(Class<?> type) {
    String simple = type.getSimpleName();
    return simple.isEmpty()
        ? type.getName().substring(type.getName().lastIndexOf('.') + 1)
        : simple;
  }
}
