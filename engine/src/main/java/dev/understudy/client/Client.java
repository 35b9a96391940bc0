package dev.understudy.client;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Payload;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/**
 * Calls any method by name, with no generated code.
 *
 * <pre>{@code
 * try (Client client = Client.connect("localhost:50051")) {
 *   Hero hero = client.call("FindOne", "{id: 1}").join().reply(Hero.class);
 * }
 * }</pre>
 *
 * <p>Immutable and safe from any thread. Each {@code with} method gives a cheap copy that shares
 * the connection. Calls take the deadline and cancellation of the current {@link io.grpc.Context}.
 */
public final class Client implements AutoCloseable {
  private final Connection connection;
  private final CallDefaults settings;

  private Client(Connection connection, CallDefaults settings) {
    this.connection = connection;
    this.settings = settings;
  }

  /** A client for an address as {@link Target#parse} takes it, with the schema by reflection. */
  public static Client connect(String address) {
    return connect(Target.parse(address));
  }

  /** A client that asks the server for its schema, by reflection, when it first needs it. */
  public static Client connect(Target target) {
    return new Client(Connection.to(target, null), CallDefaults.defaults());
  }

  /** A client with a schema of its own, for servers with or without reflection. */
  public static Client connect(Target target, Schema schema) {
    return new Client(Connection.to(target, schema), CallDefaults.defaults());
  }

  /** A client on a channel that stays the caller's to close, with the schema by reflection. */
  public static Client over(Channel channel) {
    return new Client(Connection.over(channel, null), CallDefaults.defaults());
  }

  /** A client on a channel that stays the caller's to close. */
  public static Client over(Channel channel, Schema schema) {
    return new Client(Connection.over(channel, schema), CallDefaults.defaults());
  }

  /**
   * Sends this metadata with every call, in place of earlier values of the same names. A value is
   * text, or for a {@code -bin} key bytes or base64; or it is a list of those.
   *
   * @throws IllegalArgumentException if a name or value cannot travel as metadata
   */
  public Client withMetadata(Map<String, ?> metadata) {
    return new Client(connection, settings.withMetadata(metadata));
  }

  /** Gives each call this long from its start, retries included. By default there is no limit. */
  public Client withDeadline(Duration timeout) {
    if (timeout.isNegative()) {
      throw new IllegalArgumentException("the deadline is " + timeout + "; use zero or more");
    }
    return new Client(
        connection,
        new CallDefaults(settings.metadata(), settings.options(), timeout, settings.retry()));
  }

  /** Tries a failed {@link #call} again. By default none is, and a {@link #stream} never is. */
  public Client withRetry(Retry retry) {
    return new Client(
        connection,
        new CallDefaults(settings.metadata(), settings.options(), settings.timeout(), retry));
  }

  /** Changes grpc-java's own options: compression, call credentials, wait-for-ready and so on. */
  public Client withOptions(UnaryOperator<CallOptions> change) {
    CallOptions options = change.apply(settings.options());
    return new Client(
        connection,
        new CallDefaults(settings.metadata(), options, settings.timeout(), settings.retry()));
  }

  /**
   * The schema. If it comes by reflection, the first use blocks while it is read, under this
   * client's metadata and deadline; {@link #call} and {@link #stream} count as uses.
   *
   * @throws StatusRuntimeException if the server cannot be reached, or has no reflection
   * @throws InvalidInputException if what it sends is not a valid schema
   */
  public Schema schema() {
    return connection.codec(settings).schema();
  }

  /**
   * Makes a whole call of any kind: sends the requests, and gathers the replies.
   *
   * @param method in any form that {@link Schema#method} takes
   * @param requests each JSON or YAML text, a {@code Map}, a record, a {@code JsonNode} or a
   *     message; if the method takes one and none is given, an empty one is sent
   * @return completes normally whatever the status; cancelling it cancels the call
   * @throws IllegalArgumentException if there is no such method, or the requests do not fit it
   */
  public CompletableFuture<Result> call(String method, Object... requests) {
    SchemaMessages codec = connection.codec(settings);
    MethodDescriptor descriptor = codec.schema().method(method);
    List<Payload> payloads = encode(codec, descriptor, requests);
    return new WholeCall(connection, codec, descriptor, settings, payloads).start();
  }

  /**
   * Begins a call and leaves it open, to send and read one message at a time. Close it if it is not
   * read to its end. The arguments are those of {@link #call}.
   */
  public ClientStream stream(String method, Object... requests) {
    SchemaMessages codec = connection.codec(settings);
    MethodDescriptor descriptor = codec.schema().method(method);
    List<Payload> payloads = encode(codec, descriptor, requests);
    RawCall call =
        new RawCall(connection.channel(), codec.schema(), descriptor, settings.optionsFromNow());
    ClientStream stream = new ClientStream(call, codec, descriptor);
    stream.start(settings.metadata(), payloads);
    return stream;
  }

  /** Ends the calls and the connection of this client and its copies, if it made the connection. */
  @Override
  public void close() {
    connection.close();
  }

  private static List<Payload> encode(
      SchemaMessages codec, MethodDescriptor method, Object[] requests) {
    if (!method.isClientStreaming() && requests.length == 0) {
      return List.of(Payload.of(DynamicMessage.getDefaultInstance(method.getInputType())));
    }
    if (!method.isClientStreaming() && requests.length > 1) {
      throw new IllegalArgumentException(
          Schema.nameOf(method) + " takes one request, but " + requests.length + " were given");
    }
    return Arrays.stream(requests).map(request -> codec.request(request, method)).toList();
  }
}
