package dev.understudy.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Onward;
import dev.understudy.client.Client;
import dev.understudy.document.Durations;
import dev.understudy.input.SourceText;
import dev.understudy.schema.ProtobufRuntime;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.stubs.verify.Polling;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A gRPC server for a test to stub and verify.
 *
 * <pre>{@code
 * try (Understudy server = Understudy.builder().protos("src/main/proto").start()) {
 *   server.stub("Orders/Get").when("{id: 7}").reply("{state: SHIPPED}");
 *   new OrderClient(server.channel()).track(7);
 *   server.verify("Orders/Get").when("{id: 7}").times(1);
 * }
 * }</pre>
 *
 * <p>An instance is a view of one scope: at first the shared one, which holds the calls that name
 * none. {@link #scope()} gives further views, with stubs, state and calls of their own.
 *
 * <p>A method is named as {@code shop.v1.Orders/Get} or, when only one fits, {@code Orders/Get} or
 * {@code Get}. Safe from any thread.
 */
public sealed class Understudy implements AutoCloseable permits UnderstudyExtension {
  private static final Duration STREAM_TIMEOUT = Duration.ofSeconds(10);

  private final @Nullable Scope scope;

  /** Null is for the extension, whose scope comes and goes. */
  Understudy(@Nullable Scope scope) {
    this.scope = scope;
  }

  /** Begins to describe a server that runs in this JVM. */
  public static UnderstudyBuilder builder() {
    ProtobufRuntime.check();
    return new UnderstudyBuilder();
  }

  /**
   * A view of a running server's shared scope, through its admin API. Everything works as on an
   * embedded server, except lambdas. Closing it resets the scopes opened from it, and leaves the
   * server running.
   *
   * @param url of its HTTP port, such as {@code http://localhost:50080}
   * @throws UncheckedIOException if it cannot be reached, here or in any later use
   */
  public static Understudy connect(String url) {
    return connect(url, options -> {});
  }

  /** The same as {@link #connect(String)}, with a token, another gRPC address or HTTP client. */
  public static Understudy connect(String url, Consumer<ConnectOptions> configure) {
    ProtobufRuntime.check();
    ConnectOptions options = new ConnectOptions();
    configure.accept(options);
    return new Understudy(Scope.remote(new Remote(url, options)));
  }

  /**
   * A channel whose calls are in this scope, from any thread. It is closed with this view. If it is
   * shut down before then, the next call here gives a new one.
   */
  public final ManagedChannel channel() {
    return view().channel();
  }

  /** A client on {@link #channel} that calls any method by name, with no generated code. */
  public final Client client() {
    return Client.over(channel(), schema());
  }

  /**
   * Publishes an event, and waits until it is acknowledged. The value takes any form that a reply
   * does.
   */
  public final void publish(String topic, Object value) {
    publish(topic, null, value, Map.of());
  }

  /** The same, with a key and headers. */
  public final void publish(
      String topic, @Nullable String key, Object value, Map<String, String> headers) {
    Metadata metadata = new Metadata();
    headers.forEach((name, text) -> MetadataValues.add(metadata, name, text));
    if (key != null) {
      metadata.discardAll(Metadata.Key.of(Onward.KEY, Metadata.ASCII_STRING_MARSHALLER));
      // As bytes, since text metadata loses the spaces at its ends.
      metadata.put(
          Metadata.Key.of(Onward.KEY + "-bin", Metadata.BINARY_BYTE_MARSHALLER),
          key.getBytes(UTF_8));
    }
    try (Client client = client()) {
      client
          .withMetadata(MetadataValues.toMap(metadata))
          .call(Topics.PREFIX + topic, value)
          .join()
          .orThrow();
    }
  }

  /** Where to connect: {@code 127.0.0.1:PORT}, or for an in-process server its name. */
  public final String target() {
    return view().server.target();
  }

  /**
   * The gRPC port.
   *
   * @throws IllegalStateException for an in-process server
   */
  public final int port() {
    return view().server.port();
  }

  /**
   * The HTTP port's URL, such as {@code http://127.0.0.1:PORT}. The dashboard is at {@code
   * /__admin/}.
   *
   * @throws IllegalStateException unless the builder asked for {@link UnderstudyBuilder#http()}
   */
  public final String httpUrl() {
    return view().server.httpUrl();
  }

  /** The services and types served. */
  public final Schema schema() {
    return view().control.schema();
  }

  /** Begins a stub, which is in force as soon as it has an answer. */
  public final Stubbing stub(String method) {
    return new Stubbing(new LiveStub(ownView(), Written.byCaller(), method, false));
  }

  /** The same as {@link #stub(String)}, by grpc-java's descriptor. */
  public final Stubbing stub(io.grpc.MethodDescriptor<?, ?> method) {
    return stub(method.getFullMethodName());
  }

  /** Adds a stub in one step, once the lambda has returned, so that no call sees a part of it. */
  public final Stubbing stub(String method, Consumer<Stubbing> describe) {
    LiveStub stub = new LiveStub(ownView(), Written.byCaller(), method, true);
    Stubbing stubbing = new Stubbing(stub);
    // It is added whatever it holds, unless the lambda throws.
    stub.abandon();
    describe.accept(stubbing);
    stub.publish();
    return stubbing;
  }

  /** The same as {@link #stub(String, Consumer)}, by grpc-java's descriptor. */
  public final Stubbing stub(io.grpc.MethodDescriptor<?, ?> method, Consumer<Stubbing> describe) {
    return stub(method.getFullMethodName(), describe);
  }

  /**
   * Adds the stubs in the text of a stub file, all or none. They are tried top to bottom.
   *
   * @throws IllegalArgumentException with every problem
   */
  public final void addStubs(String yamlOrJson) {
    Scope own = ownView();
    own.checkOpen();
    own.control.addStubs(
        own.name, new SourceText(Written.byCaller().position + ", text", yamlOrJson));
    own.stubsAdded();
  }

  /** The same as {@link #takeStream(String, Duration)}, waiting up to ten seconds. */
  public final OpenStream takeStream(String method) {
    return takeStream(method, STREAM_TIMEOUT);
  }

  /**
   * Waits for a stream that a stub {@linkplain Stubbing#hold holds}. Each is given once, oldest
   * first.
   *
   * @throws AssertionError if none comes in time
   */
  public final OpenStream takeStream(String method, Duration timeout) {
    Scope own = ownView();
    MethodDescriptor descriptor = Written.byCaller().method(schema(), method);
    String name = Schema.nameOf(descriptor);
    return Polling.poll(
            Polling.checked(timeout),
            () -> Optional.ofNullable(own.takeStream(name)),
            Optional::isPresent)
        .map(id -> new OpenStream(own, descriptor, id))
        .orElseThrow(
            () ->
                new AssertionError(
                    "after "
                        + Durations.format(timeout)
                        + ", no stub holds a new stream of "
                        + name
                        + "; its calls are "
                        + own.received(own.control.calls(own.name, name))));
  }

  /** The same as {@link #takeStream(String)}, by grpc-java's descriptor. */
  public final OpenStream takeStream(io.grpc.MethodDescriptor<?, ?> method) {
    return takeStream(method.getFullMethodName());
  }

  /** The same as {@link #takeStream(String, Duration)}, by grpc-java's descriptor. */
  public final OpenStream takeStream(io.grpc.MethodDescriptor<?, ?> method, Duration timeout) {
    return takeStream(method.getFullMethodName(), timeout);
  }

  /** Begins a claim about the calls to a method. */
  public final Verifying verify(String method) {
    return Verifying.begin(ownView(), Written.byCaller(), method);
  }

  /** The same as {@link #verify(String)}, by grpc-java's descriptor. */
  public final Verifying verify(io.grpc.MethodDescriptor<?, ?> method) {
    return verify(method.getFullMethodName());
  }

  /** Throws an {@link AssertionError} if any call found nothing to answer it. */
  public final void verifyNoUnmatchedCalls() {
    verifyThat(ownView(), "noUnmatchedCalls");
  }

  /**
   * Throws an {@link AssertionError} if any stub added to this scope has answered no call since the
   * last reset, or was never given an answer.
   */
  public final void verifyNoUnusedStubs() {
    Scope own = ownView();
    List<String> unanswered = own.looseEnds.takeStubs();
    if (!unanswered.isEmpty()) {
      throw new AssertionError(String.join("\n", unanswered));
    }
    verifyThat(own, "noUnusedStubs");
  }

  /**
   * The calls received, in the order that they began, open ones included.
   *
   * @throws AssertionError if the journal dropped any
   */
  public final List<ReceivedCall> calls() {
    return ownView().calls(null);
  }

  /** The same as {@link #calls()}, for one method. */
  public final List<ReceivedCall> calls(String method) {
    return ownView().calls(Schema.nameOf(Written.byCaller().method(schema(), method)));
  }

  /** The same as {@link #calls(String)}, by grpc-java's descriptor. */
  public final List<ReceivedCall> calls(io.grpc.MethodDescriptor<?, ?> method) {
    return calls(method.getFullMethodName());
  }

  /**
   * Takes the whole server down, for every scope: open calls end as {@code UNAVAILABLE},
   * connections are dropped, and no new one works. Stubbing and verifying go on. Closing the
   * result, or a reset, brings it back as it was.
   */
  public final Outage outage() {
    return ownView().beginOutage();
  }

  /**
   * Removes this scope's added stubs and ends the calls that they still play, ends its held streams
   * and its outage, and empties its journal, counters, scenarios and state. Stubs from files stay,
   * and other scopes are untouched.
   *
   * @throws AssertionError after all that, if a verification was left without a count, or an
   *     assertion failed in a lambda or a handler
   */
  public final void reset() {
    Scope own = ownView();
    own.reset(Set.of());
    own.conclude();
  }

  /** The same as {@link #scope(String)}, under a fresh name. */
  public final Understudy scope() {
    return new Understudy(view().openFresh());
  }

  /**
   * A view of a scope, for a test that runs beside others. Its calls see its own stubs, then the
   * shared ones. Closing the view resets the scope and leaves the server running.
   */
  public final Understudy scope(String name) {
    return new Understudy(view().open(name));
  }

  /**
   * What a client sends as {@code x-understudy-scope} to be in this scope; empty for the shared
   * one.
   */
  public final String scopeName() {
    return view().name;
  }

  /** Puts the calls of a channel that was built elsewhere in this scope. */
  public final ClientInterceptor scopeInterceptor() {
    return Scope.interceptor(view().name);
  }

  /**
   * A JUnit extension that resets this server between tests and never closes it: for one server
   * that outlives a test class, as beside a cached Spring context.
   */
  public final UnderstudyExtension extension() {
    return UnderstudyExtension.borrowing(view());
  }

  /**
   * Ends open calls as {@code UNAVAILABLE}, and releases the port, channels and threads. Transport
   * threads are shared between servers, and end a second after the last one. The calls received can
   * still be verified. For a view from {@link #scope}, only that scope is closed and reset. A
   * second call does nothing.
   *
   * <p>Inside a test that shares the server through an {@link #extension}, the server is only down
   * until that test ends. It then takes its port again.
   *
   * @throws AssertionError after closing, as {@link #reset} does
   */
  @Override
  public void close() {
    view().closeForUser();
  }

  Scope view() {
    return requireNonNull(scope);
  }

  /** The view, for a use that makes sense only while no other test shares it. */
  Scope ownView() {
    return view();
  }

  private static void verifyThat(Scope scope, String claim) {
    Written at = Written.byCaller();
    scope.accept(scope.control.verify(scope.name, at.mapping(at.entry(claim, true))), at, "");
  }
}
