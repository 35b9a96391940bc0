package dev.understudy.client;

import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.Deadline;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Reads a schema by reflection, under a client's metadata, credentials, deadline and retries. */
final class SchemaRequest implements ClientInterceptor {
  private final Connection connection;
  private final CallDefaults settings;
  private final CallOptions own;
  private volatile Status lastStatus = Status.OK;
  private volatile Metadata lastTrailers = new Metadata();

  SchemaRequest(Connection connection, CallDefaults settings) {
    this.connection = connection;
    this.settings = settings;
    this.own = settings.optionsFromNow();
  }

  Schema read() {
    Channel channel = ClientInterceptors.intercept(connection.channel(), this);
    for (int attempt = 1; ; attempt++) {
      try {
        return new SchemaLoader().reflection(channel).load();
      } catch (InvalidInputException e) {
        if (lastStatus.isOk()) {
          throw e;
        }
        Duration wait = settings.retry().waitAfter(attempt, lastStatus, lastTrailers, own);
        if (wait == null) {
          throw failure();
        }
        connection.reconnectNow();
        sleep(wait);
      }
    }
  }

  @Override
  public <Q, R> ClientCall<Q, R> interceptCall(
      MethodDescriptor<Q, R> method, CallOptions given, Channel next) {
    CallOptions options = given.withCallCredentials(own.getCredentials());
    Deadline deadline = own.getDeadline();
    if (deadline != null) {
      options = options.withDeadline(deadline);
    }
    if (own.isWaitForReady()) {
      options = options.withWaitForReady();
    }
    return new SimpleForwardingClientCall<>(next.newCall(method, options)) {
      @Override
      public void start(Listener<R> listener, Metadata metadata) {
        metadata.merge(settings.metadata());
        super.start(
            new SimpleForwardingClientCallListener<>(listener) {
              @Override
              public void onClose(Status status, Metadata trailers) {
                lastStatus = status;
                lastTrailers = trailers;
                super.onClose(status, trailers);
              }
            },
            metadata);
      }
    };
  }

  private StatusRuntimeException failure() {
    Status status =
        switch (lastStatus.getCode()) {
          case UNAVAILABLE -> lastStatus;
          case UNIMPLEMENTED ->
              lastStatus.withDescription(
                  "the server does not offer reflection; turn it on there, or give its .proto"
                      + " files");
          default ->
              lastStatus.withDescription(
                  "the schema cannot be read by reflection: " + lastStatus.getDescription());
        };
    return status.asRuntimeException(lastTrailers);
  }

  private static void sleep(Duration wait) {
    try {
      TimeUnit.NANOSECONDS.sleep(TimeUnit.NANOSECONDS.convert(wait));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
  }
}
