package dev.understudy.routing;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Interceptor;
import dev.understudy.schema.Schema;
import dev.understudy.schema.Topics;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A schema and who answers each of its methods: one immutable snapshot, which a reload replaces
 * whole.
 *
 * <p>A call goes through the interceptors, then to each handler in turn until one does not {@link
 * dev.understudy.call.Call#pass}: the {@linkplain Builder#first first} responders, the method's own
 * {@linkplain Builder#handler handler}, then the {@linkplain Builder#fallback fallbacks}. Health
 * and reflection skip the interceptors, and fall back to the built-in services alone. Events skip
 * both the interceptors and the fallbacks.
 */
public final class Routes {
  private final Schema schema;
  private final List<Interceptor> interceptors;
  private final List<Metadata.Key<String>> scopeKeys;
  private final Map<String, Map<String, String>> seeds;
  private final List<Responder> forUserServices = new ArrayList<>();
  private final List<Responder> byName;
  private final List<Responder> forTopics = new ArrayList<>();
  private final List<Responder> forBuiltInServices = new ArrayList<>();

  // Filled as methods are called: a schema may have tens of thousands that never are.
  private final Map<MethodDescriptor, Handler> pipelines = new ConcurrentHashMap<>();

  private Routes(Builder builder) {
    schema = builder.schema;
    interceptors = List.copyOf(builder.interceptors);
    seeds = Map.copyOf(builder.seeds);
    scopeKeys =
        builder.scopeHeaders.stream()
            .map(name -> Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER))
            .toList();
    forUserServices.addAll(builder.first);
    forUserServices.add(new OwnHandlers(Map.copyOf(builder.handlers)));
    byName = List.copyOf(forUserServices);
    forBuiltInServices.addAll(byName);
    forTopics.addAll(byName);
    forTopics.add(new UnansweredEvents());
    forUserServices.addAll(builder.fallbacks);
    forBuiltInServices.add(new BuiltInServices(this::services));
  }

  /** Starts routes in which nothing answers the user's methods. */
  public static Builder builder(Schema schema) {
    return new Builder(schema);
  }

  /** The schema that these routes serve. */
  public Schema schema() {
    return schema;
  }

  /**
   * The user's services, and those of bundled imports that a stub or a handler names, and that of
   * the topics.
   */
  @Internal
  public List<ServiceDescriptor> services() {
    return Stream.concat(
            schema.services().stream(),
            Stream.concat(
                schema.importedServices().stream().filter(this::isNamed),
                schema.topics().stream().map(MethodDescriptor::getService).distinct()))
        .toList();
  }

  /** Everything that a call to a method of this schema goes through, as one handler. */
  @Internal
  public Handler pipeline(MethodDescriptor method) {
    Handler known = pipelines.get(method);
    return known != null ? known : pipelines.computeIfAbsent(method, this::assemble);
  }

  /** Who may answer a method, in order and in a few words each. Empty if nothing does. */
  @Internal
  public List<String> describe(MethodDescriptor method) {
    return reachable(method).stream()
        .map(responder -> responder.describe(method))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Why responders leave a method alone, where they have a reason worth showing. */
  @Internal
  public List<String> excuses(MethodDescriptor method) {
    return reachable(method).stream()
        .map(responder -> responder.excuse(method))
        .filter(Objects::nonNull)
        .toList();
  }

  /** What tables of state hold before anything is written to them, by table and key. */
  @Internal
  public Map<String, Map<String, String>> seeds() {
    return seeds;
  }

  /** The metadata that names a call's scope. The first that it has counts. */
  @Internal
  public List<Metadata.Key<String>> scopeKeys() {
    return scopeKeys;
  }

  /** The code of a call that all have passed on. */
  @Internal
  public Status.Code codeOfMiss(MethodDescriptor method, String scope) {
    return responders(method).stream()
        .map(responder -> responder.codeOfMiss(method, scope))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(Status.Code.UNIMPLEMENTED);
  }

  private boolean isNamed(ServiceDescriptor service) {
    return service.getMethods().stream()
        .anyMatch(
            method -> byName.stream().anyMatch(responder -> responder.describe(method) != null));
  }

  private List<Responder> responders(MethodDescriptor method) {
    return schema.isBuiltIn(method.getService())
        ? forBuiltInServices
        : Topics.isTopic(method) ? forTopics : forUserServices;
  }

  private List<Responder> reachable(MethodDescriptor method) {
    List<Responder> all = responders(method);
    for (int i = 0; i < all.size(); i++) {
      if (!all.get(i).mayPass(method)) {
        return all.subList(0, i + 1);
      }
    }
    return all;
  }

  private Handler assemble(MethodDescriptor method) {
    Handler handlers =
        FallThrough.of(
            responders(method).stream()
                .map(responder -> responder.handlerFor(method))
                .filter(Objects::nonNull)
                .toList());
    if (interceptors.isEmpty() || schema.isBuiltIn(method.getService()) || Topics.isTopic(method)) {
      return handlers;
    }
    Handler pipeline = call -> handlers.handle(new InterceptedCall(call));
    for (int i = interceptors.size() - 1; i >= 0; i--) {
      Interceptor interceptor = interceptors.get(i);
      Handler next = failingItsOwnCall(pipeline);
      pipeline = call -> interceptor.intercept(call, next);
    }
    return pipeline;
  }

  /** Makes a handler's exception end the call that it was given, where its interceptor sees it. */
  private static Handler failingItsOwnCall(Handler handler) {
    return call -> {
      try {
        handler.handle(call);
      } catch (RuntimeException e) {
        call.fail(e);
      }
    };
  }

  /** Collects routes. Not safe for use from several threads. */
  public static final class Builder {
    private final Schema schema;
    private final List<Interceptor> interceptors = new ArrayList<>();
    private final List<Responder> first = new ArrayList<>();
    private final Map<MethodDescriptor, OwnHandlers.Binding> handlers = new HashMap<>();
    private final List<Responder> fallbacks = new ArrayList<>();
    private final Map<String, Map<String, String>> seeds = new HashMap<>();

    private final List<String> scopeHeaders = new ArrayList<>(List.of(Call.SCOPE_HEADER));

    private Builder(Schema schema) {
      this.schema = schema;
    }

    /** The schema that these routes will serve. */
    public Schema schema() {
      return schema;
    }

    /** Adds an interceptor. The first added is the outermost. */
    public Builder intercept(Interceptor interceptor) {
      interceptors.add(interceptor);
      return this;
    }

    /** Adds a responder that is asked before a method's own handler, as stubs are. */
    public Builder first(Responder responder) {
      first.add(responder);
      return this;
    }

    /**
     * Gives a method its own handler.
     *
     * @param method in any form that {@link Schema#method} takes
     * @param answerer what listings and the journal call the handler
     * @throws IllegalArgumentException if there is no such method, or it has a handler already
     */
    public Builder handler(String method, Answerer answerer, Handler handler) {
      return bind(method, new OwnHandlers.Binding(answerer, handler, true));
    }

    /** The same, for a handler that never passes: listings then leave out the fallbacks. */
    public Builder finalHandler(String method, Answerer answerer, Handler handler) {
      return bind(method, new OwnHandlers.Binding(answerer, handler, false));
    }

    /** Lets one more header name a call's scope. */
    @Internal
    public Builder scopeHeader(String name) {
      scopeHeaders.add(name);
      return this;
    }

    private Builder bind(String method, OwnHandlers.Binding binding) {
      MethodDescriptor descriptor = schema.method(method);
      OwnHandlers.Binding earlier = handlers.putIfAbsent(descriptor, binding);
      if (earlier != null) {
        throw new IllegalArgumentException(
            String.format(
                "%s has two handlers, %s and %s; remove one",
                Schema.nameOf(descriptor), earlier.answerer(), binding.answerer()));
      }
      return this;
    }

    /** Adds a responder for calls that nothing before it has answered. */
    public Builder fallback(Responder responder) {
      fallbacks.add(responder);
      return this;
    }

    /** Gives a table of state its first contents, in every scope and again after each reset. */
    public Builder seed(String table, Map<String, String> values) {
      seeds.put(table, ImmutableMap.copyOf(values));
      return this;
    }

    /** The snapshot. */
    public Routes build() {
      return new Routes(this);
    }
  }
}
