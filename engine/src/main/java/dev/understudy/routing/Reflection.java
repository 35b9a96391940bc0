package dev.understudy.routing;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.call.Call;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.schema.Exported;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.reflection.v1.ErrorResponse;
import io.grpc.reflection.v1.ExtensionNumberResponse;
import io.grpc.reflection.v1.FileDescriptorResponse;
import io.grpc.reflection.v1.ListServiceResponse;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stream of server reflection. v1 and v1alpha are the same on the wire, so this serves both.
 *
 * <p>grpc-java's own service cannot find enums or fields, nor types that no service's file imports,
 * which a client needs in order to show an {@code Any} or an error's details.
 */
final class Reflection implements Receiver {
  private final Call call;
  private final Schema schema;
  private final Supplier<List<ServiceDescriptor>> served;
  private final Set<String> filesSent = new HashSet<>();

  Reflection(Call call, Supplier<List<ServiceDescriptor>> served) {
    this.call = call;
    this.served = served;
    this.schema = call.schema();
  }

  void start() {
    call.whenDraining(
        () -> call.close(Status.UNAVAILABLE.withDescription("the server is shutting down")));
    call.receive(this);
  }

  @Override
  public void onMessage(Payload payload) {
    ServerReflectionRequest request;
    try {
      request = ServerReflectionRequest.parseFrom(payload.bytes());
    } catch (InvalidProtocolBufferException e) {
      call.fail(e);
      return;
    }
    ServerReflectionResponse response =
        answer(request).setValidHost(request.getHost()).setOriginalRequest(request).build();
    call.send(Payload.encoded(response.toByteArray(), call.method().getOutputType(), schema));
    call.whenReady(() -> call.receive(this));
  }

  @Override
  public void onEnd() {
    call.close(Status.OK);
  }

  private ServerReflectionResponse.Builder answer(ServerReflectionRequest request) {
    return switch (request.getMessageRequestCase()) {
      case LIST_SERVICES -> services();
      case FILE_BY_FILENAME ->
          file(schema.findFile(request.getFileByFilename()), "file " + request.getFileByFilename());
      case FILE_CONTAINING_SYMBOL ->
          file(
              schema.findFileOfSymbol(request.getFileContainingSymbol()),
              "symbol " + request.getFileContainingSymbol());
      case FILE_CONTAINING_EXTENSION ->
          extension(
              request.getFileContainingExtension().getContainingType(),
              request.getFileContainingExtension().getExtensionNumber());
      case ALL_EXTENSION_NUMBERS_OF_TYPE ->
          extensionNumbers(request.getAllExtensionNumbersOfType());
      default -> error(Status.Code.INVALID_ARGUMENT, "the request asks for nothing");
    };
  }

  private ServerReflectionResponse.Builder services() {
    ListServiceResponse.Builder list = ListServiceResponse.newBuilder();
    Stream.concat(served.get().stream(), schema.builtInServices().stream())
        .forEach(service -> list.addServiceBuilder().setName(service.getFullName()));
    return ServerReflectionResponse.newBuilder().setListServicesResponse(list);
  }

  private ServerReflectionResponse.Builder extension(String typeName, int number) {
    Descriptor type = schema.findMessage(typeName);
    List<FieldDescriptor> extensions = type == null ? List.of() : schema.extensionsOf(type);
    FileDescriptor file =
        extensions.stream()
            .filter(extension -> extension.getNumber() == number)
            .map(FieldDescriptor::getFile)
            .findFirst()
            .orElse(null);
    return file(file, "extension " + number + " of " + typeName);
  }

  private ServerReflectionResponse.Builder extensionNumbers(String typeName) {
    Descriptor type = schema.findMessage(typeName);
    if (type == null) {
      return error(Status.Code.NOT_FOUND, "no message " + typeName);
    }
    ExtensionNumberResponse.Builder numbers =
        ExtensionNumberResponse.newBuilder().setBaseTypeName(typeName);
    schema
        .extensionsOf(type)
        .forEach(extension -> numbers.addExtensionNumber(extension.getNumber()));
    return ServerReflectionResponse.newBuilder().setAllExtensionNumbersResponse(numbers);
  }

  /** The file, then those of its imports, at any depth, that this stream has not had yet. */
  private ServerReflectionResponse.Builder file(@Nullable FileDescriptor file, String sought) {
    if (file == null) {
      return error(Status.Code.NOT_FOUND, "no " + sought);
    }
    FileDescriptorResponse.Builder files = FileDescriptorResponse.newBuilder();
    filesSent.add(file.getName());
    Deque<FileDescriptor> queue = new ArrayDeque<>(List.of(file));
    while (!queue.isEmpty()) {
      FileDescriptor next = queue.removeFirst();
      files.addFileDescriptorProto(Exported.file(next).toByteString());
      for (FileDescriptor imported : next.getDependencies()) {
        if (filesSent.add(imported.getName())) {
          queue.addLast(imported);
        }
      }
    }
    return ServerReflectionResponse.newBuilder().setFileDescriptorResponse(files);
  }

  private static ServerReflectionResponse.Builder error(Status.Code code, String message) {
    return ServerReflectionResponse.newBuilder()
        .setErrorResponse(
            ErrorResponse.newBuilder().setErrorCode(code.value()).setErrorMessage(message));
  }
}
