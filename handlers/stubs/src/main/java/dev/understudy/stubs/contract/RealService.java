package dev.understudy.stubs.contract;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.client.Client;
import dev.understudy.client.RawCall;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.ContractCheck.Finding;
import dev.understudy.contract.Contracts;
import dev.understudy.contract.ObservedCall;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Calls the service that the stubs stand in for. Each method throws {@link StatusRuntimeException}
 * if it cannot be reached.
 */
final class RealService {
  static final int MAX_REPLIES = 10_000;

  private static final long MAX_BYTES = 64L << 20;

  private final Channel channel;
  private final Schema schema;
  private final Contracts.Options options;

  RealService(Channel channel, Schema schema, Contracts.Options options) {
    this.channel = channel;
    this.schema = schema;
    this.options = options;
  }

  Finding compareSchemas(List<ServiceDescriptor> services) {
    Schema real;
    try (Client client = Client.over(channel)) {
      real = client.withMetadata(options.metadata()).withDeadline(options.deadline()).schema();
    } catch (StatusRuntimeException e) {
      requireReached(e.getStatus());
      return Finding.skipped(
          e.getStatus().getCode() == Status.Code.UNIMPLEMENTED
              ? "the server has no reflection"
              : "reflection fails with " + e.getStatus().getCode());
    } catch (InvalidInputException e) {
      return Finding.skipped(
          "the server's schema cannot be read: " + Words.printable(e.problems().get(0).message()));
    }
    List<String> differences = SchemaDifferences.between(services, real);
    return differences.isEmpty()
        ? Finding.PASSED
        : new Finding(ContractCheck.State.FAILED, String.join("\n", differences), null);
  }

  /** A status that the server sends has no cause, and is none of these. */
  private static void requireReached(Status status) {
    String description = String.valueOf(status.getDescription());
    if ((status.getCode() == Status.Code.UNAVAILABLE
            && (status.getCause() != null
                || description.matches(
                    "(?s)(Network closed|Connection closed|Unable to resolve|Channel shutdown|Could not find server).*")))
        || (status.getCode() == Status.Code.INTERNAL
            && status.getCause() != null
            && description.startsWith("http2 exception"))
        || (status.getCode() == Status.Code.DEADLINE_EXCEEDED
            && description.contains("waiting_for_connection"))) {
      throw status.asRuntimeException();
    }
  }

  /** Sends all the requests, and leaves a stream once it has had {@code most} replies. */
  ObservedCall call(
      MethodDescriptor method,
      Map<String, List<String>> given,
      List<DynamicMessage> messages,
      int most) {
    Metadata metadata = new Metadata();
    given.forEach(
        (name, values) ->
            values.stream()
                .filter(value -> !MetadataValues.isReserved(name))
                .forEach(value -> MetadataValues.add(metadata, name, value)));
    List<Payload> requests = messages.stream().map(Payload::of).toList();
    RawCall call =
        new RawCall(
            channel,
            schema,
            method,
            CallOptions.DEFAULT.withDeadlineAfter(
                options.deadline().toNanos(), TimeUnit.NANOSECONDS));
    CompletableFuture<ObservedCall> done = new CompletableFuture<>();
    long start = System.nanoTime();
    call.start(
        metadata,
        new RawCall.Listener() {
          private final List<Payload> replies = new ArrayList<>();
          private final List<Duration> arrivals = new ArrayList<>();
          private Metadata headers = new Metadata();
          private long bytes;
          private boolean hasLeft;

          @Override
          public void onHeaders(Metadata received) {
            headers = received;
          }

          @Override
          public void onReply(Payload reply) {
            replies.add(reply);
            arrivals.add(Duration.ofNanos(System.nanoTime() - start));
            bytes += reply.size();
            hasLeft = method.isServerStreaming() && (replies.size() >= most || bytes > MAX_BYTES);
            if (hasLeft) {
              call.cancel("the check has seen enough");
            } else {
              call.request(1);
            }
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            arrivals.add(Duration.ofNanos(System.nanoTime() - start));
            done.complete(
                new ObservedCall(
                    schema,
                    method,
                    metadata,
                    requests,
                    MetadataValues.withoutReserved(headers),
                    replies,
                    arrivals,
                    hasLeft ? null : status,
                    MetadataValues.withoutReserved(trailers)));
          }
        });
    call.request(1);
    requests.forEach(call::send);
    call.halfClose();
    ObservedCall observed = done.join();
    Optional.ofNullable(observed.status())
        .filter(status -> observed.replies().isEmpty())
        .ifPresent(RealService::requireReached);
    return observed;
  }
}
