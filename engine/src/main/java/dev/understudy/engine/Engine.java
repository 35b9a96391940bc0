package dev.understudy.engine;

import com.google.common.collect.Sets;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Call;
import dev.understudy.call.Effect;
import dev.understudy.journal.CallStart;
import dev.understudy.journal.Journal;
import dev.understudy.journal.Recording;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import dev.understudy.state.StateStore;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The heart of a server: takes calls from any transport, and runs them against the current {@link
 * Routes}, with a journal and state. Safe from any thread.
 */
public final class Engine implements AutoCloseable {
  /** How many calls may be open at once: one for every 16 KiB of heap. */
  @Internal public static final int MAX_OPEN_CALLS = (int) (Runtime.getRuntime().maxMemory() >> 14);

  /**
   * How much a client may send on one stream before any is read: 1 MiB, and less in a heap of under
   * 1 GiB, where some hundred slow streams would else fill the memory for requests.
   */
  @Internal
  public static final int MAX_UNREAD_BYTES =
      (int) Math.max(64 << 10, Math.min(1 << 20, Runtime.getRuntime().maxMemory() >> 10));

  /** How long a scope's name may be. */
  @Internal public static final int MAX_SCOPE_LENGTH = 256;

  private static final Status SHUTTING_DOWN =
      Status.UNAVAILABLE.withDescription("the server is shutting down");

  static final Status DOWN =
      Status.UNAVAILABLE.withDescription("the server is down, in a staged outage");

  private final Journal journal;
  private final StateStore state;
  final Threads threads = new Threads();

  private final Set<EngineCall> open = ConcurrentHashMap.newKeySet();
  private final Fairness slots =
      new Fairness(open, call -> 1, call -> false, MAX_OPEN_CALLS, "room for open calls");
  final RequestMemory requestMemory = new RequestMemory(open);
  final Effects effects = new Effects(this);
  final Publishing publishing = new Publishing(this);
  private volatile @Nullable Function<Call, Map<String, String>> tracer;
  private volatile Routes routes;
  private volatile boolean draining;
  private volatile boolean closed;
  private volatile boolean down;
  private volatile BiConsumer<Call, Throwable> failures = (call, failure) -> {};

  /** An engine with a journal of the default size, and state in memory. */
  public Engine(Routes routes) {
    this(routes, new Journal(), StateStore.inMemory());
  }

  /** An engine with the given journal and state. It starts no thread until one is needed. */
  public Engine(Routes routes, Journal journal, StateStore state) {
    this.routes = routes;
    this.journal = journal;
    this.state = state.seededBy(() -> routes().seeds());
  }

  /** The snapshot that new calls get. */
  public Routes routes() {
    return routes;
  }

  /** Replaces schema and routes at once. Running calls keep the snapshot they began with. */
  public void replaceRoutes(Routes routes) {
    this.routes = routes;
    open.forEach(EngineCall::schemaChanged);
  }

  /**
   * Completes when the calls now open on routes that have been replaced have all ended, which is
   * when what only those routes use can be released.
   */
  @Internal
  public CompletableFuture<Void> callsOnOlderRoutes() {
    List<CompletableFuture<Status>> endings = new ArrayList<>();
    for (EngineCall call : open) {
      if (!call.routes.equals(routes)) {
        CompletableFuture<Status> ending = new CompletableFuture<>();
        call.whenEnded(ending::complete);
        endings.add(ending);
      }
    }
    return CompletableFuture.allOf(endings.toArray(CompletableFuture<?>[]::new));
  }

  /** The record of recent calls. */
  public Journal journal() {
    return journal;
  }

  /** The state of all scopes, with the {@linkplain Routes#seeds seeds} of the current routes. */
  public StateStore state() {
    return state;
  }

  /** The timers behind {@link Call#schedule}, which transports may use for deadlines. */
  public ScheduledExecutorService timers() {
    return threads.timers;
  }

  /** The threads behind {@link Call#workers}. */
  @Internal
  public Executor workers() {
    return threads.workers;
  }

  /** The threads behind {@link Call#compute}. */
  @Internal
  public Executor computers() {
    return threads.computers;
  }

  /** How many calls are open now. */
  public int openCalls() {
    return open.size();
  }

  /** About how much of the heap its requests, journal and state take. */
  @Internal
  public long memoryHeld() {
    return requestMemory.used() + journal.memoryHeld() + state.memoryHeld();
  }

  /** The method of each call that is open now, in no order. */
  @Internal
  public List<MethodDescriptor> openMethods() {
    return open.stream().map(EngineCall::method).toList();
  }

  /** The very objects that are the remote addresses of the connections with open calls. */
  @Internal
  public Set<SocketAddress> busyClients() {
    Set<SocketAddress> clients = Sets.newIdentityHashSet();
    open.stream().map(EngineCall::client).filter(Objects::nonNull).forEach(clients::add);
    return clients;
  }

  /**
   * Begins a call. This is for transports, which get no word from the engine before it returns
   * except through the exchange's own methods.
   *
   * @param snapshot the {@link #routes} in which the transport looked the method up
   * @param methodName {@code pkg.Service/Method}; an unknown one is refused and journalled
   */
  public Exchange.Events accept(Routes snapshot, String methodName, Exchange exchange) {
    if (down) {
      // A server that is down receives nothing, so the journal gets nothing either.
      exchange.close(DOWN, new Metadata());
      return Inbound.IGNORED;
    }
    Schema schema = snapshot.schema();
    MethodDescriptor method = schema.findMethod(methodName);
    String scope = scopeOf(snapshot, exchange.metadata());
    boolean publishes = method != null && Publishing.takes(method, exchange);
    Recording recording =
        (publishes ? publishing.unlisted : journal)
            .begin(
                new CallStart(
                    method == null ? Descriptions.shorten(methodName) : methodName,
                    method,
                    schema,
                    scope,
                    exchange.protocol(),
                    exchange.attributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR),
                    exchange.metadata(),
                    exchange.context().getDeadline()));
    if (method == null) {
      Status status = Descriptions.unknownMethod(schema, methodName);
      recording.unread(true);
      recording.unmatched(status, null, null);
      recording.finish();
      exchange.close(status, new Metadata());
      return Inbound.IGNORED;
    }
    EngineCall call = new EngineCall(this, snapshot, method, scope, exchange, recording);
    Function<Call, Map<String, String>> spans = tracer;
    if (spans != null && !publishes) {
      call.trace = spans.apply(call);
    }
    open.add(call);
    Status refusal = refusal(call);
    if (refusal != null) {
      call.interrupt(refusal, false);
    }
    return call.start();
  }

  /** Publishes an event that no call has set off. Completes once it is acknowledged. */
  @Internal
  public CompletableFuture<Void> publish(Effect event, Schema schema) {
    return publishing.publish(event.method(), event.requests().get(0), event.metadata(), schema);
  }

  /** Sends events to a broker from now on. */
  @Internal
  public void publishTo(Broker broker) {
    publishing.broker = broker;
  }

  /**
   * Hands an event from a broker to its handlers. Completes when they are through with it, or with
   * false if the server could not see it through.
   */
  @Internal
  public CompletableFuture<Boolean> deliver(String topic, Metadata headers, byte[] value) {
    InnerExchange event = new InnerExchange(InnerExchange.EVENT, headers, List.of(value));
    boolean wasTaken = event.start(this, Topics.PREFIX + topic);
    // These very objects, so that a stub's own UNAVAILABLE counts as an answer.
    return event.ended.thenApply(
        status ->
            !status.equals(DOWN)
                && !status.equals(SHUTTING_DOWN)
                && (wasTaken || status.getCode() != Status.Code.RESOURCE_EXHAUSTED));
  }

  /** Ends the effects and events that are waiting or running in a scope. Null is every scope. */
  @Internal
  public void endEffects(@Nullable String scope) {
    publishing.reset(scope, open);
    effects.reset(scope);
  }

  /**
   * Whether events that this server has published in a scope are still to come back from the
   * broker. Null is every scope, or every method.
   */
  @Internal
  public boolean awaitsEvents(@Nullable String scope, @Nullable String method) {
    Broker broker = publishing.broker;
    return broker != null && broker.awaits(scope, method);
  }

  /** Has each call that is journalled begin a span. {@code tracer} gives its {@link Call#trace}. */
  @Internal
  public void traceWith(Function<Call, Map<String, String>> tracer) {
    this.tracer = tracer;
  }

  /** Whether there is an outage. */
  @Internal
  public boolean isDown() {
    return down;
  }

  /** Journals a call that a transport turns down, and answers, before the engine has it. */
  @Internal
  public void refused(
      String methodName,
      String protocol,
      Metadata metadata,
      @Nullable SocketAddress client,
      Status status) {
    if (!down) {
      journalRefusal(methodName, protocol, metadata, client, status);
    }
  }

  void journalRefusal(
      String methodName,
      String protocol,
      Metadata metadata,
      @Nullable SocketAddress client,
      Status status) {
    Schema schema = routes.schema();
    Recording recording =
        journal.begin(
            new CallStart(
                Descriptions.shorten(methodName),
                schema.findMethod(methodName),
                schema,
                scopeOf(routes, metadata),
                protocol,
                client,
                metadata,
                null));
    recording.unread(true);
    recording.closed(status, null);
    recording.finish();
  }

  private static String scopeOf(Routes routes, Metadata metadata) {
    String named = scopeNamed(routes, metadata);
    return named == null || named.length() > MAX_SCOPE_LENGTH ? Call.SHARED_SCOPE : named;
  }

  private static @Nullable String scopeNamed(Routes routes, Metadata metadata) {
    for (Metadata.Key<String> key : routes.scopeKeys()) {
      String named = metadata.get(key);
      if (named != null) {
        return named;
      }
    }
    return null;
  }

  private @Nullable Status refusal(EngineCall call) {
    if (closed || down) {
      return closed ? SHUTTING_DOWN : DOWN;
    }
    String named = scopeNamed(call.routes, call.metadata());
    if (named != null && named.length() > MAX_SCOPE_LENGTH) {
      return Status.INVALID_ARGUMENT.withDescription(
          Call.SCOPE_HEADER + " is over the limit of " + MAX_SCOPE_LENGTH + " characters");
    }
    return open.size() <= MAX_OPEN_CALLS || slots.makeRoom(call, 0, 1)
        ? null
        : Status.RESOURCE_EXHAUSTED.withDescription(
            MAX_OPEN_CALLS + " calls are already open; end some, or raise -Xmx");
  }

  /** Begins or ends an outage, in which open calls and new ones are {@code UNAVAILABLE}. */
  @Internal
  public void setDown(boolean down) {
    this.down = down;
    if (down) {
      open.forEach(call -> call.interrupt(DOWN, true));
    }
  }

  /**
   * Sends the status of a scope's streams that have ended and are only being read on, so that none
   * takes a request once the journal has been emptied. Null is every scope.
   */
  @Internal
  public void stopReadingOn(@Nullable String scope) {
    open.stream()
        .filter(call -> scope == null || scope.equals(call.scope()))
        .forEach(EngineCall::stopReadingOn);
  }

  /** Tells a listener of what handlers throw, other than a status. It must not block. */
  @Internal
  public void onFailure(BiConsumer<Call, Throwable> listener) {
    failures = listener;
  }

  void report(Call call, Throwable failure) {
    failures.accept(call, failure);
  }

  /** Tells open calls that shutdown has begun, so that the endless ones end. Others run on. */
  public void drain() {
    draining = true;
    open.forEach(EngineCall::drain);
  }

  /** Whether {@link #drain} has been called. */
  public boolean isDraining() {
    return draining;
  }

  /** Ends every open call as {@code UNAVAILABLE}, and stops the engine's threads. */
  @Override
  public void close() {
    closed = true;
    effects.abandon(SHUTTING_DOWN);
    drain();
    open.forEach(call -> call.interrupt(SHUTTING_DOWN, true));
    threads.close();
  }

  void ended(EngineCall call) {
    open.remove(call);
  }
}
