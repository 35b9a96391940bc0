package dev.understudy.proxy;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.Internal;
import dev.understudy.call.Handler;
import dev.understudy.client.Target;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.routing.Responder;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the calls that nothing local answers to real servers, and may record them.
 *
 * <pre>{@code
 * Proxy proxy = Proxy.builder().upstream(Target.parse("localhost:9090")).record(folder).build();
 * proxy.addTo(routes);
 * }</pre>
 *
 * <p>Safe from any thread. It connects when the first call needs it, and outlives reloads.
 */
@Internal
public final class Proxy implements AutoCloseable {
  private final @Nullable Upstream forAll;
  private final Map<String, Upstream> byService = new LinkedHashMap<>();
  private final @Nullable Recorder recorder;
  private final String id = UUID.randomUUID().toString();

  private Proxy(Builder builder) {
    forAll = builder.forAll == null ? null : new Upstream(builder.forAll);
    builder.byService.forEach((service, target) -> byService.put(service, new Upstream(target)));
    recorder =
        builder.folder == null
            ? null
            : new Recorder(new RecordingFolder(builder.folder), builder.rules, builder.warnings);
  }

  /** Starts a proxy with no upstream yet. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Becomes the routes' next fallback. May be repeated for other routes.
   *
   * @throws InvalidInputException if an upstream is for a service that the schema lacks
   */
  public void addTo(Routes.Builder routes) {
    Problems problems = new Problems();
    Map<ServiceDescriptor, Upstream> own = new HashMap<>();
    byService.forEach(
        (name, upstream) -> {
          ServiceDescriptor service = problems.attempt(() -> find(routes.schema(), name));
          if (service != null && own.put(service, upstream) != null) {
            problems.add(
                Position.of("upstreams"), service.getFullName() + " is given twice; remove one");
          }
        });
    problems.throwIfAny();
    routes.fallback(new Forwarder(own));
  }

  /** Finishes writing recordings, and disconnects. Close the engine first, to end its calls. */
  @Override
  public void close() {
    if (forAll != null) {
      forAll.close();
    }
    byService.values().forEach(Upstream::close);
    if (recorder != null) {
      recorder.close();
    }
  }

  private static ServiceDescriptor find(Schema schema, String name) {
    List<ServiceDescriptor> fits = new ArrayList<>();
    for (ServiceDescriptor service : schema.servableServices()) {
      if (service.getFullName().equals(name)) {
        return service;
      }
      if (service.getFullName().endsWith("." + name)) {
        fits.add(service);
      }
    }
    if (fits.size() == 1) {
      return fits.get(0);
    }
    List<String> names =
        (fits.isEmpty() ? schema.services() : fits)
            .stream().map(ServiceDescriptor::getFullName).toList();
    throw new InvalidInputException(
        Position.of("upstreams"),
        fits.isEmpty()
            ? "no service \"" + name + "\"" + Suggestions.didYouMeanOrList(name, names)
            : "\"" + name + "\" fits " + String.join(" and ", names) + "; give the full name");
  }

  private final class Forwarder implements Responder {
    private final Map<ServiceDescriptor, Upstream> own;

    Forwarder(Map<ServiceDescriptor, Upstream> own) {
      this.own = own;
    }

    @Override
    public @Nullable Handler handlerFor(MethodDescriptor method) {
      Upstream upstream = upstreamOf(method);
      return upstream == null ? null : call -> ProxiedCall.begin(call, upstream, id, recorder);
    }

    @Override
    public @Nullable String describe(MethodDescriptor method) {
      Upstream upstream = upstreamOf(method);
      return upstream == null ? null : upstream.answerer.toString();
    }

    @Override
    public boolean mayPass(MethodDescriptor method) {
      return upstreamOf(method) == null;
    }

    private @Nullable Upstream upstreamOf(MethodDescriptor method) {
      return own.getOrDefault(method.getService(), forAll);
    }
  }

  /** Collects the settings. Not safe for use from several threads. */
  public static final class Builder {
    private @Nullable Target forAll;
    private final Map<String, Target> byService = new LinkedHashMap<>();
    private @Nullable Path folder;
    private RecordingRules rules = RecordingRules.PLAIN;
    private Consumer<String> warnings =
        warning ->
            System.getLogger(Proxy.class.getName()).log(System.Logger.Level.WARNING, warning);

    private Builder() {}

    /** The server for every service that has none of its own. */
    public Builder upstream(Target target) {
      forAll = target;
      return this;
    }

    /** The server for one service, named in full or by as much as tells it from the others. */
    public Builder upstream(String service, Target target) {
      byService.put(service, target);
      return this;
    }

    /** Writes each forwarded call into this folder as a stub. */
    public Builder record(Path folder) {
      this.folder = folder;
      return this;
    }

    /** How the calls are written. */
    Builder rules(RecordingRules rules) {
      this.rules = rules;
      return this;
    }

    /**
     * Who is told of a call that was not recorded. It must not block. By default, the JDK's log.
     */
    public Builder warnings(Consumer<String> warnings) {
      this.warnings = warnings;
      return this;
    }

    /**
     * The proxy, which is the caller's to close. Creates the folder for recordings.
     *
     * @throws IllegalStateException if no upstream was given
     * @throws InvalidInputException if the folder cannot be written to
     */
    public Proxy build() {
      if (forAll == null && byService.isEmpty()) {
        throw new IllegalStateException("a proxy needs an upstream; give one");
      }
      return new Proxy(this);
    }
  }
}
