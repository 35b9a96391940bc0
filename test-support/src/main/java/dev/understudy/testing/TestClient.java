package dev.understudy.testing;

import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.util.JsonFormat;
import com.google.rpc.ErrorInfo;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor.MethodType;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A plain grpc-java client for any method. It speaks JSON through protobuf's own {@link
 * JsonFormat}, and uses none of Understudy's code, so that it is an independent witness.
 */
public final class TestClient implements AutoCloseable {
  private final ManagedChannel channel;
  private final List<FileDescriptor> files;
  private final Metadata metadata;
  private final CallOptions options;

  /** A client that owns the channel, and knows the methods and types of these files. */
  public TestClient(ManagedChannel channel, List<FileDescriptor> files) {
    this(channel, files, new Metadata(), CallOptions.DEFAULT);
  }

  private TestClient(
      ManagedChannel channel, List<FileDescriptor> files, Metadata metadata, CallOptions options) {
    this.channel = channel;
    this.files = files;
    this.metadata = metadata;
    this.options = options;
  }

  /** A plaintext client for a port of 127.0.0.1. */
  public static TestClient connect(int port, List<FileDescriptor> files) {
    return new TestClient(
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .disableRetry()
            .build(),
        files);
  }

  /** The channel, for generated stubs. */
  public ManagedChannel channel() {
    return channel;
  }

  /** The same client with one more metadata value; base64 for a {@code -bin} key. */
  public TestClient withHeader(String name, String value) {
    Metadata more = new Metadata();
    more.merge(metadata);
    if (name.endsWith("-bin")) {
      more.put(
          Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER),
          Base64.getDecoder().decode(value));
    } else {
      more.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value);
    }
    return new TestClient(channel, files, more, options);
  }

  /** The same client with a deadline or compression, say. */
  public TestClient withOptions(UnaryOperator<CallOptions> change) {
    return new TestClient(channel, files, metadata, change.apply(options));
  }

  /** Sends the requests, given as JSON, and waits for the call to end. */
  public Outcome call(String method, String... requests) {
    OpenCall call = open(method);
    Arrays.stream(requests).forEach(call::send);
    return call.finish();
  }

  /** Begins a call to the first method whose {@code pkg.Service/Method} name ends as given. */
  public OpenCall open(String method) {
    MethodDescriptor descriptor =
        files.stream()
            .flatMap(file -> file.getServices().stream())
            .flatMap(service -> service.getMethods().stream())
            .filter(
                candidate ->
                    ("." + path(candidate)).endsWith("." + method)
                        || candidate.getName().equals(method))
            .findFirst()
            .orElseThrow(() -> new AssertionError("the test client knows no method " + method));
    return open(path(descriptor), descriptor);
  }

  /** Begins a call to any path, with the message types of the given method. */
  public OpenCall open(String path, MethodDescriptor method) {
    JsonFormat.TypeRegistry.Builder types = JsonFormat.TypeRegistry.newBuilder();
    files.forEach(file -> types.add(file.getMessageTypes()));
    types.add(ErrorInfo.getDescriptor());
    // Bidirectional whatever the method is, so that tests can break its rules.
    io.grpc.MethodDescriptor<byte[], byte[]> raw =
        io.grpc.MethodDescriptor.newBuilder(new Bytes(), new Bytes())
            .setType(MethodType.BIDI_STREAMING)
            .setFullMethodName(path)
            .build();
    Metadata headers = new Metadata();
    headers.merge(metadata);
    return new OpenCall(channel.newCall(raw, options), headers, method, types.build());
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private static String path(MethodDescriptor method) {
    return method.getService().getFullName() + "/" + method.getName();
  }

  private static final class Bytes implements io.grpc.MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] value) {
      return new ByteArrayInputStream(value);
    }

    @Override
    public byte[] parse(InputStream stream) {
      try {
        return stream.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
