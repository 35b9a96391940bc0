package dev.understudy.server.soak;

import com.google.protobuf.ByteString;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;

/** One connection of a grpc-java client that does little work for each call. */
final class Caller implements AutoCloseable {
  private static final int CONCURRENT_CALLS = 64;
  private static final Set<String> SCRIPTED =
      Set.of("Shout", "Count", "Hoard", "Sleep", "Pour", "Sip");

  private final ManagedChannel channel;

  Caller(int port) {
    channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .directExecutor()
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .disableRetry()
            .build();
  }

  /** A call, whose answer is the text of its last reply, or its code and description. */
  record Pending(ClientCall<ByteString, ByteString> call, CompletableFuture<String> answer) {
    /** Sends the only request, and lets the reply in. */
    Pending ask(ByteString request) {
      call.request(2);
      return tell(request);
    }

    /** Sends the last request, and reads nothing. */
    Pending tell(ByteString request) {
      call.sendMessage(request);
      call.halfClose();
      return this;
    }

    Pending cancel() {
      call.cancel("by the test", null);
      return this;
    }
  }

  static String path(String method) {
    String service =
        SCRIPTED.contains(method) ? "Scripted" : method.endsWith("Book") ? "Books" : "Stubbed";
    return "soak." + service + "/" + method;
  }

  String call(String method, ByteString request) {
    return open(method, "").ask(request).answer().join();
  }

  Pending open(String method, String scope) {
    return open(method, scope, CallOptions.DEFAULT, new Metadata());
  }

  Pending open(String method, String scope, CallOptions options, Metadata metadata) {
    if (!scope.isEmpty()) {
      metadata.put(Metadata.Key.of("x-understudy-scope", Metadata.ASCII_STRING_MARSHALLER), scope);
    }
    ClientCall<ByteString, ByteString> call =
        channel.newCall(
            MethodDescriptor.newBuilder(new Raw(), new Raw())
                .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                .setFullMethodName(path(method))
                .build(),
            options);
    CompletableFuture<String> answer = new CompletableFuture<>();
    call.start(
        new ClientCall.Listener<>() {
          private ByteString last = ByteString.EMPTY;

          @Override
          public void onMessage(ByteString reply) {
            last = reply;
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            answer.complete(
                status.isOk()
                    ? Notes.textOf(last)
                    : status.getCode() + ": " + status.getDescription());
          }
        },
        metadata);
    return new Pending(call, answer);
  }

  /** Makes calls as fast as they are answered, and counts the answers of each kind. */
  @SuppressWarnings("FutureReturnValueIgnored") // The permits are waited for.
  static Map<String, Integer> tally(int count, IntFunction<CompletableFuture<String>> call)
      throws InterruptedException {
    Map<String, Integer> answers = new ConcurrentHashMap<>();
    Semaphore room = new Semaphore(CONCURRENT_CALLS);
    for (int i = 0; i < count; i++) {
      room.acquire();
      call.apply(i)
          .exceptionally(String::valueOf)
          .thenAccept(
              answer -> {
                answers.merge(answer, 1, Integer::sum);
                room.release();
              });
    }
    room.acquire(CONCURRENT_CALLS);
    return answers;
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private static final class Raw implements MethodDescriptor.Marshaller<ByteString> {
    @Override
    public InputStream stream(ByteString value) {
      return value.newInput();
    }

    @Override
    public ByteString parse(InputStream stream) {
      try {
        return ByteString.readFrom(stream);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
