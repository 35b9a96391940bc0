package dev.understudy.schema;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.internal.source.Sources;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.grpc.reflection.v1.ServiceResponse;
import io.grpc.stub.ClientCalls;
import java.net.URI;
import java.security.cert.CertificateException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Reads a server's schema by reflection: v1, or else v1alpha, whose messages are the same. */
final class ReflectionReader {
  private static final int SECONDS = 30;
  private static final int MAX_BYTES = 256 << 20;

  private final Channel channel;
  private final Position place;
  private final Problems problems;
  private final CallOptions options =
      CallOptions.DEFAULT
          .withDeadline(Deadline.after(SECONDS, TimeUnit.SECONDS))
          .withMaxInboundMessageSize(MAX_BYTES);
  private final Map<String, FileDescriptorProto> files = new LinkedHashMap<>();
  private final Map<String, String> fileOfService = new HashMap<>();
  private final Queue<String> imports = new ArrayDeque<>();
  private String version = "v1";
  private long bytes;

  private ReflectionReader(Channel channel, String label, Problems problems) {
    this.channel = channel;
    this.problems = problems;
    place = Position.of(label);
  }

  static void read(URI server, Sources sources, Problems problems) {
    boolean secure = "grpcs".equalsIgnoreCase(server.getScheme());
    ManagedChannel channel;
    try {
      ChannelCredentials credentials =
          secure ? TlsChannelCredentials.create() : InsecureChannelCredentials.create();
      channel = Grpc.newChannelBuilder("dns:///" + server.getRawAuthority(), credentials).build();
    } catch (IllegalArgumentException e) {
      problems.add(
          Position.of(server.toString()), "this is not an address; write grpc://HOST:PORT");
      return;
    }
    try {
      read(channel, server.toString(), sources, problems);
    } finally {
      channel.shutdownNow();
    }
  }

  static void read(Channel channel, String label, Sources sources, Problems problems) {
    ReflectionReader reader = new ReflectionReader(channel, label, problems);
    try {
      Set<String> serving = reader.readAll();
      sources.addProtos(label, List.copyOf(reader.files.values()), serving);
    } catch (StatusRuntimeException e) {
      problems.add(reader.place, explain(e.getStatus()));
    } catch (InvalidProtocolBufferException e) {
      problems.add(
          reader.place, "the server sent a broken descriptor; give its .proto files instead");
    }
  }

  /** Gives the names of the files that declare the server's services. */
  private Set<String> readAll() throws InvalidProtocolBufferException {
    Set<String> serving = new HashSet<>();
    for (ServiceResponse service : listServices()) {
      String name = service.getName();
      if (BuiltIns.SERVICES.contains(name)) {
        continue;
      }
      if (!fileOfService.containsKey(name)) {
        fetch(ServerReflectionRequest.newBuilder().setFileContainingSymbol(name));
      }
      if (fileOfService.containsKey(name)) {
        serving.add(fileOfService.get(name));
      } else {
        problems.note(place, "passed over " + name + ": the server has no descriptor for it");
      }
    }
    // An import that the server lacks may yet be bundled, or among the other sources.
    Set<String> asked = new HashSet<>();
    while (!imports.isEmpty()) {
      String name = imports.remove();
      if (!files.containsKey(name) && asked.add(name)) {
        fetch(ServerReflectionRequest.newBuilder().setFileByFilename(name));
      }
    }
    return serving;
  }

  private List<ServiceResponse> listServices() {
    ServerReflectionRequest.Builder request =
        ServerReflectionRequest.newBuilder().setListServices("*");
    ServerReflectionResponse response;
    try {
      response = ask(request);
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.UNIMPLEMENTED) {
        throw e;
      }
      version = "v1alpha";
      response = ask(request);
    }
    if (response.hasErrorResponse()) {
      throw Status.fromCodeValue(response.getErrorResponse().getErrorCode())
          .withDescription(response.getErrorResponse().getErrorMessage())
          .asRuntimeException();
    }
    return response.getListServicesResponse().getServiceList();
  }

  private void fetch(ServerReflectionRequest.Builder request)
      throws InvalidProtocolBufferException {
    ServerReflectionResponse response;
    try {
      response = ask(request);
    } catch (StatusRuntimeException e) {
      // Some servers fail the call where others send an error response.
      if (e.getStatus().getCode() == Status.Code.NOT_FOUND) {
        return;
      }
      throw e;
    }
    for (ByteString encoded : response.getFileDescriptorResponse().getFileDescriptorProtoList()) {
      FileDescriptorProto file = FileDescriptorProto.parseFrom(encoded);
      if (files.putIfAbsent(file.getName(), file) == null) {
        remember(file);
      }
    }
  }

  private void remember(FileDescriptorProto file) {
    bytes += file.getSerializedSize();
    if (bytes > MAX_BYTES) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("the schema is over the limit of " + (MAX_BYTES >> 20) + " MiB")
          .asRuntimeException();
    }
    imports.addAll(file.getDependencyList());
    String prefix = file.getPackage().isEmpty() ? "" : file.getPackage() + ".";
    for (ServiceDescriptorProto service : file.getServiceList()) {
      fileOfService.put(prefix + service.getName(), file.getName());
    }
  }

  /** A stream of one request and one response is, on the wire, a unary call. */
  private ServerReflectionResponse ask(ServerReflectionRequest.Builder request) {
    return ClientCalls.blockingUnaryCall(
        channel,
        io.grpc.MethodDescriptor.newBuilder(
                ProtoUtils.marshaller(ServerReflectionRequest.getDefaultInstance()),
                ProtoUtils.marshaller(ServerReflectionResponse.getDefaultInstance()))
            .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(
                "grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo")
            .build(),
        options,
        request.build());
  }

  private static String explain(Status status) {
    Throwable cause = status.getCause();
    if (cause != null
        && Throwables.getCausalChain(cause).stream()
            .anyMatch(CertificateException.class::isInstance)) {
      return "the server's certificate is not trusted, or is for another name; give Java its authority with -Djavax.net.ssl.trustStore=FILE, or give the .proto files";
    }
    String detail = cause != null ? cause.getMessage() : status.getDescription();
    String reason = detail == null ? "" : " (" + detail.lines().findFirst().orElse("") + ")";
    return switch (status.getCode()) {
      case UNIMPLEMENTED ->
          "the server does not offer reflection; turn it on there, or give its .proto files";
      case UNAVAILABLE ->
          "cannot reach the server"
              + reason
              + "; check the address, and use grpcs:// for TLS and grpc:// without";
      case DEADLINE_EXCEEDED ->
          "the server did not give its schema within " + SECONDS + " seconds; check the address";
      default ->
          "reflection failed with " + status.getCode() + reason + "; give the .proto files instead";
    };
  }
}
