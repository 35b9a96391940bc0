package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.binding.JavaHandlers;
import dev.understudy.client.Target;
import dev.understudy.contract.Contracts;
import dev.understudy.core.Loader;
import dev.understudy.core.Log;
import dev.understudy.document.Durations;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.FileSelection;
import dev.understudy.settings.Location;
import dev.understudy.stubs.StubsFeature;
import io.grpc.Channel;
import io.grpc.ServerInterceptor;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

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
  private final ServerPlan plan = new ServerPlan();
  private final SchemaSources schema = plan.schema;
  private final JavaHandlers handlers = plan.handlers;

  UnderstudyBuilder() {}

  /**
   * Takes the settings of an {@code understudy.yaml}, as the command line would. What this builder
   * is told beats the file, and locations add to its {@code paths}. Its ports are not used: they
   * stay free ones, unless {@link #port} or {@link #http(int)} names them.
   */
  public UnderstudyBuilder config(Path file) {
    plan.config = requireNonNull(file, "file");
    return this;
  }

  /**
   * The same as {@link #config(Path)}. A {@code classpath:} file must be in a folder, not a jar.
   */
  public UnderstudyBuilder config(String file) {
    return config(Location.of(file).onDisk());
  }

  /** Serves the {@code .proto} files, descriptor sets and jars of those at some locations. */
  public UnderstudyBuilder protos(String... locations) {
    Stream.of(locations).map(Location::of).forEach(schema::add);
    return this;
  }

  /** The same as {@link #protos(String...)}. */
  public UnderstudyBuilder protos(Path... paths) {
    Stream.of(paths).map(Location::of).forEach(schema::add);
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
    Stream.of(locations).map(Location::of).forEach(this::addStubs);
    return this;
  }

  /** The same as {@link #stubs(String...)}. */
  public UnderstudyBuilder stubs(Path... paths) {
    Stream.of(paths).map(Location::of).forEach(this::addStubs);
    return this;
  }

  /**
   * Answers calls that no stub matches with the JavaScript files at some locations.
   *
   * @throws IllegalStateException if {@code understudy-scripts} is not on the class path
   */
  public UnderstudyBuilder scripts(String... locations) {
    ServerPlan.require("scripts", ".js");
    for (String location : locations) {
      plan.selections.add(
          new FileSelection(Location.of(location), List.of(".js", ".mjs"), "scripts"));
    }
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
    plan.set("proxy", "proxy", requireNonNull(upstream, "upstream"));
    return this;
  }

  /**
   * Declares topics, as {@code topics} in {@code understudy.yaml} does: a map, or YAML text. Needs
   * {@code understudy-events}.
   */
  public UnderstudyBuilder topics(Object topics) {
    plan.set("topics", "topics", Written.byCaller().message(topics));
    return this;
  }

  /** Gives one service an upstream of its own. */
  public UnderstudyBuilder proxy(String service, Target upstream) {
    plan.addUpstream(service, requireNonNull(upstream, "upstream"));
    return this;
  }

  /** Writes the forwarded calls into a folder, as files that {@link #stubs} can replay. */
  public UnderstudyBuilder record(Path folder) {
    plan.set("record", "record", requireNonNull(folder, "folder"));
    return this;
  }

  /** Wraps every call to the schema's services, whoever answers. The first added is outermost. */
  public UnderstudyBuilder intercept(ServerInterceptor interceptor) {
    handlers.intercept(interceptor);
    return this;
  }

  /** Makes up replies to calls that nothing else answers. Needs {@code understudy-fakes}. */
  public UnderstudyBuilder fake() {
    plan.set("fake", "fake", true);
    return this;
  }

  /**
   * Keeps records for the methods that are named like Create, Get, List, Update and Delete. Needs
   * {@code understudy-fakes}.
   */
  public UnderstudyBuilder crud() {
    plan.set("crud", "crud", true);
    plan.unset("resources");
    return this;
  }

  /**
   * The same as {@link #crud()}, with ids, methods and seed records.
   *
   * @param resources what {@code understudy.yaml} has under that key, as YAML, JSON or a Map
   */
  public UnderstudyBuilder crud(Object resources) {
    plan.set("crud", "crud", true);
    plan.set("crud", "resources", Written.byCaller().message(resources));
    return this;
  }

  /**
   * Keeps each long-running operation of {@link #crud()} and {@link #fake()} pending for so long.
   */
  public UnderstudyBuilder operationTime(Duration time) {
    plan.set("operationTime", "operation-time", Durations.format(time));
    return this;
  }

  /**
   * Refuses requests that break their {@code buf.validate} rules. Needs {@code understudy-fakes}.
   */
  public UnderstudyBuilder validate() {
    plan.set("validate", "validate", true);
    return this;
  }

  /** Fails the start on a missing import, a clash of names, and all that would be a warning. */
  public UnderstudyBuilder strict() {
    plan.set(CoreSettings.STRICT, true);
    return this;
  }

  /** The name or address to listen on, such as {@code 0.0.0.0} for clients in containers. */
  public UnderstudyBuilder host(String host) {
    plan.set(CoreSettings.HOST, requireNonNull(host, "host"));
    return this;
  }

  /** The port to listen on; 0 picks a free one. */
  public UnderstudyBuilder port(int port) {
    plan.set(CoreSettings.PORT, checked(port));
    return this;
  }

  /**
   * Also opens a free HTTP port, at {@link Understudy#httpUrl}: for gRPC-Web, Connect and REST, the
   * admin API and the dashboard. Needs {@code understudy-http}.
   */
  public UnderstudyBuilder http() {
    return http(0);
  }

  /** The same as {@link #http()}, on a given port. */
  public UnderstudyBuilder http(int port) {
    plan.set("http", "http-port", checked(port));
    return this;
  }

  /**
   * Uses no socket. Clients use {@link Understudy#channel}, or the target as an in-process name.
   */
  public UnderstudyBuilder inProcess() {
    plan.inProcess = true;
    return this;
  }

  /** Serves TLS, from PEM files. The server's own channel accepts the certificate. */
  public UnderstudyBuilder tls(Path certificateChain, Path privateKey) {
    plan.set(CoreSettings.TLS_CERT, certificateChain);
    plan.set(CoreSettings.TLS_KEY, privateKey);
    return this;
  }

  /**
   * With {@link #tls}, demands of each client a certificate from one of these authorities. The
   * server's own channel shows the one given here.
   */
  public UnderstudyBuilder mutualTls(Path authorities, Path clientCertificate, Path clientKey) {
    plan.set(CoreSettings.TLS_CLIENT_CA, authorities);
    plan.identity = new Embedded.ClientCertificate(clientCertificate, clientKey);
    return this;
  }

  /** The largest request, and the largest reply on the server's own channel; 16 MiB by default. */
  public UnderstudyBuilder maxMessageSize(int bytes) {
    if (bytes < 1) {
      throw new IllegalArgumentException("maxMessageSize is " + bytes + "; use 1 or more");
    }
    plan.set(CoreSettings.MAX_MESSAGE_SIZE, (long) bytes);
    return this;
  }

  /** How much the journal keeps, in all scopes together; by default 10,000 calls and 64 MiB. */
  public UnderstudyBuilder journalLimits(int calls, long bytes) {
    if (calls < 0 || bytes < 0) {
      throw new IllegalArgumentException(
          "the journal's limits are " + calls + " calls and " + bytes + " bytes; use zero or more");
    }
    plan.set(CoreSettings.JOURNAL_CALLS, calls);
    plan.set(CoreSettings.JOURNAL_SIZE, bytes);
    return this;
  }

  /** Makes all that is random the same in every run. */
  public UnderstudyBuilder seed(long seed) {
    plan.set(CoreSettings.SEED, seed);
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
    return new Understudy(Scope.embedded(plan.start()));
  }

  /**
   * A JUnit extension that starts a server from this builder, resets it between tests, and closes
   * it. Nothing is loaded until then.
   */
  public UnderstudyExtension extension() {
    return UnderstudyExtension.owning(() -> Scope.embedded(plan.start()));
  }

  /**
   * Ends the chain with no server: the stub files become checks of a real service, reached by a
   * channel that stays yours to close.
   *
   * @throws IllegalArgumentException if the schema or the stubs do not load
   */
  public Contract contract(Channel channel) {
    requireNonNull(channel, "channel");
    Problems problems = new Problems();
    Log log =
        text -> System.getLogger(Contract.class.getName()).log(System.Logger.Level.WARNING, text);
    try (Loader loader = new Loader(plan.settings(), log, problems)) {
      return new Contract(loader.load(problems).offers().get(Contracts.class), channel);
    } finally {
      problems.warnings().forEach(warning -> log.print(warning.toString()));
    }
  }

  private void addStubs(Location location) {
    plan.selections.add(new FileSelection(location, StubsFeature.EXTENSIONS, "stub files"));
  }

  private static int checked(int port) {
    if (port < 0 || port > 65535) {
      throw new IllegalArgumentException("port is " + port + "; use 0 to 65535");
    }
    return port;
  }
}
