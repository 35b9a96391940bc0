package dev.understudy.routing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import io.grpc.Status;

/** An event that nothing answers is no miss. */
final class UnansweredEvents implements Responder {
  @Override
  public Handler handlerFor(MethodDescriptor topic) {
    Payload nothing = Payload.of(DynamicMessage.getDefaultInstance(topic.getOutputType()));
    return call -> {
      call.send(nothing);
      call.close(Status.OK);
    };
  }

  @Override
  public String describe(MethodDescriptor topic) {
    return "journal";
  }
}
