package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.binding.JavaHandlers;
import dev.understudy.client.Target;
import dev.understudy.grpc.Tls;
import dev.understudy.journal.Journal;
import dev.understudy.schema.Schema;
import io.grpc.ServerInterceptor;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes a server. It needs a schema; by default it then listens in plaintext on a free port of
 * 127.0.0.1.
 *
 * <p>A <i>location</i> is a file or a folder, which is searched recursively. Written as {@code
 * classpath:NAME} it is looked up on the class path, also inside jars.
 *
 * <p>One builder may start any number of servers, from several threads once it is no longer being
 * changed. They share its handler objects, and its schema, which is parsed only once.
 */
public final class UnderstudyBuilder {
  private final SchemaSources schema = new SchemaSources();
  private final List<InputPaths.Location> stubFiles = new ArrayList<>();
  private final List<InputPaths.Location> scripts = new ArrayList<>();
  private final JavaHandlers handlers = new JavaHandlers();
  private final Map<Feature.Slot, Feature> features = new EnumMap<>(Feature.Slot.class);
  private final Listening listening = new Listening();
  private @Nullable Long seed;
  private int journalCalls = Journal.DEFAULT_MAX_CALLS;
  private long journalBytes = Journal.defaultMaxBytes();

  UnderstudyBuilder() {}

  /** Serves the {@code .proto} files, descriptor sets and jars of those at some locations. */
  public UnderstudyBuilder protos(String... locations) {
    Stream.of(locations).map(InputPaths.Location::of).forEach(schema::add);
    return this;
  }

  /** The same as {@link #protos(String...)}. */
  public UnderstudyBuilder protos(Path... paths) {
    Stream.of(paths).map(InputPaths.Location::of).forEach(schema::add);
    return this;
  }

  /** Adds a folder or jar that imports start from, like protoc's {@code -I}. Seldom needed. */
  public UnderstudyBuilder importRoot(Path root) {
    schema.change(loader -> loader.importRoot(root));
    return this;
  }

  /** Serves the source of a {@code .proto} file, which others can import by {@code fileName}. */
  public UnderstudyBuilder protoText(String fileName, String source) {
    schema.change(loader -> loader.text(fileName, source));
    return this;
  }

  /** Serves the files of generated classes, such as {@code OrdersProto.getDescriptor()}. */
  public UnderstudyBuilder descriptors(FileDescriptor... files) {
    Stream.of(files).forEach(schema::add);
    return this;
  }

  /** Serves the files of generated services, such as {@code OrdersGrpc.getServiceDescriptor()}. */
  public UnderstudyBuilder descriptors(io.grpc.ServiceDescriptor... services) {
    Stream.of(services).forEach(schema::add);
    return this;
  }

  /** Serves a schema that is already loaded, such as another server's {@link Understudy#schema}. */
  public UnderstudyBuilder schema(Schema loaded) {
    schema.add(loaded);
    return this;
  }

  /** Loads the stub files at some locations. They stay through every {@link Understudy#reset}. */
  public UnderstudyBuilder stubs(String... locations) {
    Stream.of(locations).map(InputPaths.Location::of).forEach(stubFiles::add);
    return this;
  }

  /** The same as {@link #stubs(String...)}. */
  public UnderstudyBuilder stubs(Path... paths) {
    Stream.of(paths).map(InputPaths.Location::of).forEach(stubFiles::add);
    return this;
  }

  /**
   * Answers calls that no stub matches with the JavaScript files at some locations.
   *
   * @throws IllegalStateException if {@code understudy-scripts} is not on the class path
   */
  public UnderstudyBuilder scripts(String... locations) {
    OptionalModule.SCRIPTS.require("scripts");
    Stream.of(locations).map(InputPaths.Location::of).forEach(scripts::add);
    features.put(Feature.Slot.SCRIPTS, new ScriptsFeature(scripts));
    return this;
  }

  /** Answers calls that no stub matches with an object, as {@link JavaHandlers#add} describes. */
  public UnderstudyBuilder handler(Object handler) {
    handlers.add(handler);
    return this;
  }

  /** Answers calls to one method that no stub matches with a lambda, which may block. */
  public <T> UnderstudyBuilder handle(
      String method, Class<T> request, JavaHandlers.Answer<T> answer) {
    handlers.handle(method, request, answer);
    return this;
  }

  /** Adds handlers in the other forms: for request streams, or with access to the call. */
  public UnderstudyBuilder handlers(Consumer<JavaHandlers> register) {
    register.accept(handlers);
    return this;
  }

  /**
   * Forwards calls that nothing here answers to {@code HOST:PORT}, or {@code grpcs://HOST:PORT}.
   * Needs the artifact {@code understudy-proxy}.
   */
  public UnderstudyBuilder proxy(String address) {
    return proxy(Target.parse(address));
  }

  /** The same as {@link #proxy(String)}, with TLS settings. */
  public UnderstudyBuilder proxy(Target upstream) {
    proxyFeature("proxy").forAll = requireNonNull(upstream, "upstream");
    return this;
  }

  /** Gives one service an upstream of its own. */
  public UnderstudyBuilder proxy(String service, Target upstream) {
    proxyFeature("proxy").byService.put(service, requireNonNull(upstream, "upstream"));
    return this;
  }

  /** Writes the forwarded calls into a folder, as files that {@link #stubs} can replay. */
  public UnderstudyBuilder record(Path folder) {
    proxyFeature("record").recordings = requireNonNull(folder, "folder");
    return this;
  }

  /** Wraps every call to the schema's services, whoever answers. The first added is outermost. */
  public UnderstudyBuilder intercept(ServerInterceptor interceptor) {
    handlers.intercept(interceptor);
    return this;
  }

  /** Makes up replies to calls that nothing else answers. Needs {@code understudy-fakes}. */
  public UnderstudyBuilder fake() {
    OptionalModule.FAKES.require("fake");
    features.put(Feature.Slot.FAKE, FakeFeatures.fake());
    return this;
  }

  /**
   * Keeps records for the methods that are named like Create, Get, List, Update and Delete. Needs
   * {@code understudy-fakes}.
   */
  public UnderstudyBuilder crud() {
    OptionalModule.FAKES.require("crud");
    features.put(Feature.Slot.CRUD, FakeFeatures.crud(null));
    return this;
  }

  /**
   * The same as {@link #crud()}, with ids, methods and seed records.
   *
   * @param resources what {@code understudy.yaml} has under that key, as YAML, JSON or a Map
   */
  public UnderstudyBuilder crud(Object resources) {
    OptionalModule.FAKES.require("crud");
    features.put(Feature.Slot.CRUD, FakeFeatures.crud(Written.byCaller().message(resources)));
    return this;
  }

  /**
   * Refuses requests that break their {@code buf.validate} rules. Needs {@code understudy-fakes}.
   */
  public UnderstudyBuilder validate() {
    OptionalModule.FAKES.require("validate");
    features.put(Feature.Slot.VALIDATE, FakeFeatures.validate());
    return this;
  }

  /** The name or address to listen on, such as {@code 0.0.0.0} for clients in containers. */
  public UnderstudyBuilder host(String host) {
    listening.host = requireNonNull(host, "host");
    return this;
  }

  /** The port to listen on; 0 picks a free one. */
  public UnderstudyBuilder port(int port) {
    if (port < 0 || port > 65535) {
      throw new IllegalArgumentException("port is " + port + "; use 0 to 65535");
    }
    listening.port = port;
    return this;
  }

  /**
   * Uses no socket. Clients use {@link Understudy#channel}, or the target as an in-process name.
   */
  public UnderstudyBuilder inProcess() {
    listening.inProcess = true;
    return this;
  }

  /** Serves TLS, from PEM files. The server's own channel accepts the certificate. */
  public UnderstudyBuilder tls(Path certificateChain, Path privateKey) {
    listening.tls = () -> Tls.fromPem(certificateChain, privateKey);
    return this;
  }

  /**
   * With {@link #tls}, demands of each client a certificate from one of these authorities. The
   * server's own channel shows the one given here.
   */
  public UnderstudyBuilder mutualTls(Path authorities, Path clientCertificate, Path clientKey) {
    listening.mutualTls = new Listening.MutualTls(authorities, clientCertificate, clientKey);
    return this;
  }

  /** The largest request, and the largest reply on the server's own channel; 16 MiB by default. */
  public UnderstudyBuilder maxMessageSize(int bytes) {
    if (bytes < 1) {
      throw new IllegalArgumentException("maxMessageSize is " + bytes + "; use 1 or more");
    }
    listening.maxMessageSize = bytes;
    return this;
  }

  /** How much the journal keeps, in all scopes together; by default 10,000 calls and 64 MiB. */
  public UnderstudyBuilder journalLimits(int calls, long bytes) {
    if (calls < 0 || bytes < 0) {
      throw new IllegalArgumentException(
          "the journal's limits are " + calls + " calls and " + bytes + " bytes; use zero or more");
    }
    journalCalls = calls;
    journalBytes = bytes;
    return this;
  }

  /** Makes all that is random the same in every run. */
  public UnderstudyBuilder seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Loads everything, and starts a server that is the caller's to close.
   *
   * @throws IllegalArgumentException with every problem in the schema, stubs, scripts and handlers
   * @throws IllegalStateException if no schema was given, or two settings conflict
   * @throws UncheckedIOException if the port cannot be had
   */
  public Understudy start() {
    return new Understudy(Scope.shared(startBackend()));
  }

  /**
   * A JUnit extension that starts a server from this builder, resets it between tests, and closes
   * it. Nothing is loaded until then.
   */
  public UnderstudyExtension extension() {
    return UnderstudyExtension.owning(() -> Scope.shared(startBackend()));
  }

  private ProxyFeature proxyFeature(String builderMethod) {
    OptionalModule.PROXY.require(builderMethod);
    return (ProxyFeature) features.computeIfAbsent(Feature.Slot.PROXY, slot -> new ProxyFeature());
  }

  private Backend startBackend() {
    Startup startup = new Startup(seed);
    return startup.start(
        schema,
        stubFiles,
        handlers,
        features.values(),
        new Journal(journalCalls, journalBytes),
        listening);
  }
}
