package dev.understudy.routing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The handlers that were bound to single methods. */
record OwnHandlers(Map<MethodDescriptor, Binding> bindings) implements Responder {
  /** A handler that names itself in the journal. */
  record Binding(Answerer answerer, Handler handler, boolean mayPass) implements Handler {
    @Override
    public void handle(Call call) {
      call.answeredBy(answerer);
      handler.handle(call);
    }
  }

  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    return bindings.get(method);
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    Binding binding = bindings.get(method);
    return binding == null ? null : binding.answerer().toString();
  }

  @Override
  public boolean mayPass(MethodDescriptor method) {
    Binding binding = bindings.get(method);
    return binding == null || binding.mayPass();
  }
}
