package dev.understudy.imports.gripmock;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Answerer;
import dev.understudy.call.Handler;
import dev.understudy.routing.Responder;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Answers a health call for the service {@code gripmock}, by which GripMock's clients wait for the
 * server.
 */
public final class GripReadiness implements Responder {
  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    FieldDescriptor status = method.getOutputType().findFieldByName("status");
    if (!GripConditions.isHealth(method) || status == null) {
      return null;
    }
    return call ->
        call.receive(
            request -> {
              if (!GripConditions.asksForReadiness(request.message())) {
                call.pass(() -> null);
                return;
              }
              call.answeredBy(new Answerer("health", "gripmock"));
              call.send(
                  DynamicMessage.newBuilder(method.getOutputType())
                      .setField(status, status.getEnumType().findValueByName("SERVING"))
                      .build());
              if (method.isServerStreaming()) {
                call.whenDraining(() -> call.close(Status.UNAVAILABLE));
              } else {
                call.close(Status.OK);
              }
            });
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    return null;
  }
}
