package dev.understudy.routing;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** {@code grpc.health.v1.Health}: the server, named "", and each of its services are serving. */
final class Health {
  private Health() {}

  static void check(Call call) {
    call.receive(
        request -> {
          String service = serviceIn(request);
          if (names(call.schema()).noneMatch(service::equals)) {
            call.close(Status.NOT_FOUND.withDescription("unknown service " + service));
            return;
          }
          call.send(response(ServingStatus.SERVING));
          call.close(Status.OK);
        });
  }

  static void watch(Call call) {
    call.receive(
        request -> {
          String service = serviceIn(request);
          AtomicReference<ServingStatus> told = new AtomicReference<>(ServingStatus.UNKNOWN);
          call.watchSchema(
              schema -> {
                ServingStatus status =
                    names(schema).anyMatch(service::equals)
                        ? ServingStatus.SERVING
                        : ServingStatus.SERVICE_UNKNOWN;
                if (told.getAndSet(status) != status) {
                  call.send(response(status));
                }
              });
          call.whenDraining(
              () -> {
                call.send(response(ServingStatus.NOT_SERVING));
                call.close(Status.UNAVAILABLE.withDescription("the server is shutting down"));
              });
        });
  }

  /** Built by field number, as grpc-java has no class for this reply. */
  static void list(Call call) {
    Descriptor type = call.method().getOutputType();
    FieldDescriptor statuses = type.findFieldByNumber(1);
    Descriptor entry = statuses.getMessageType();
    DynamicMessage.Builder reply = DynamicMessage.newBuilder(type);
    names(call.schema())
        .forEach(
            name ->
                reply.addRepeatedField(
                    statuses,
                    DynamicMessage.newBuilder(entry)
                        .setField(entry.findFieldByNumber(1), name)
                        .setField(entry.findFieldByNumber(2), response(ServingStatus.SERVING))
                        .build()));
    call.send(reply.build());
    call.close(Status.OK);
  }

  private static String serviceIn(Payload request) {
    return (String) request.message().getField(request.type().findFieldByNumber(1));
  }

  private static Stream<String> names(Schema schema) {
    Stream<ServiceDescriptor> services =
        Stream.concat(schema.servableServices().stream(), schema.builtInServices().stream());
    return Stream.concat(Stream.of(""), services.map(ServiceDescriptor::getFullName));
  }

  private static HealthCheckResponse response(ServingStatus status) {
    return HealthCheckResponse.newBuilder().setStatus(status).build();
  }
}
