package dev.understudy.testing;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;

/** A call in progress. It reads replies only when asked to, so it can play a slow reader. */
public final class OpenCall {
  private final ClientCall<byte[], byte[]> call;
  private final MethodDescriptor method;
  private final JsonFormat.TypeRegistry types;
  private final BlockingQueue<Optional<ByteString>> replies = new LinkedBlockingQueue<>();
  private final CompletableFuture<Metadata> headers = new CompletableFuture<>();
  private final CompletableFuture<Map.Entry<Status, Metadata>> ending = new CompletableFuture<>();
  private boolean sending = true;

  OpenCall(
      ClientCall<byte[], byte[]> call,
      Metadata metadata,
      MethodDescriptor method,
      JsonFormat.TypeRegistry types) {
    this.call = call;
    this.method = method;
    this.types = types;
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onHeaders(Metadata received) {
            headers.complete(received);
          }

          @Override
          public void onMessage(byte[] reply) {
            replies.add(Optional.of(ByteString.copyFrom(reply)));
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            headers.complete(new Metadata());
            ending.complete(Map.entry(status, trailers));
            replies.add(Optional.empty());
          }
        },
        metadata);
  }

  /** Sends a request given as JSON, in which names and strings may have single quotes. */
  public OpenCall send(String json) {
    DynamicMessage.Builder request = DynamicMessage.newBuilder(method.getInputType());
    try {
      JsonFormat.parser().usingTypeRegistry(types).merge(json, request);
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError("bad test request " + json, e);
    }
    return sendBytes(request.build().toByteArray());
  }

  /** Sends bytes as a request. */
  public OpenCall sendBytes(byte[] request) {
    call.sendMessage(request);
    return this;
  }

  /** Lets this many replies in as they come, ahead of being read. */
  public OpenCall expect(int replies) {
    call.request(replies);
    return this;
  }

  /** Whether the server is keeping up with the requests. */
  public boolean isReady() {
    return call.isReady();
  }

  /** Says that no more requests will come. */
  public OpenCall halfClose() {
    if (sending) {
      sending = false;
      call.halfClose();
    }
    return this;
  }

  /** Cancels the call. */
  public void cancel() {
    sending = false;
    call.cancel("the test cancelled", null);
  }

  /** Waits for the response headers; empty if the call ended without any. */
  public Metadata headers() {
    return waitFor(headers);
  }

  /** Waits for the next reply, and gives it as {@link Outcome#replies} does. */
  public String next() {
    call.request(1);
    try {
      ByteString reply =
          replies.take().orElseThrow(() -> new AssertionError("the call ended: " + ending.join()));
      return Outcome.json(reply, method.getOutputType(), types);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("no reply came", e);
    }
  }

  /** Half-closes, and waits for the end. The outcome has the replies not yet taken. */
  public Outcome finish() {
    return halfClose().awaitEnd();
  }

  /** Waits for the end without half-closing. */
  public Outcome awaitEnd() {
    call.request(Integer.MAX_VALUE);
    Map.Entry<Status, Metadata> end = waitFor(ending);
    List<ByteString> rest = replies.stream().flatMap(Optional::stream).toList();
    return new Outcome(
        end.getKey(), headers(), end.getValue(), rest, method.getOutputType(), types);
  }

  private static <T> T waitFor(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("the server did not answer", e);
    } catch (ExecutionException e) {
      throw new AssertionError(e);
    }
  }
}
