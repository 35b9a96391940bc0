package dev.understudy.core;

import static java.util.Objects.requireNonNull;

import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.input.Problems;
import dev.understudy.journal.Journal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import dev.understudy.settings.UsageException;
import dev.understudy.state.StateStore;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server, from start-up to shutdown. The command line and the test kit both run this one. */
public final class RunningServer {
  private final Settings settings;
  private final Loader loader;
  private final @Nullable Tls tls;
  private final Engine engine;
  private final Reloader reloader;
  private final Map<String, String> addresses = new LinkedHashMap<>();
  private final List<String> hints = new ArrayList<>();
  private volatile @Nullable GrpcServer grpc;
  private volatile @Nullable GrpcServer socket;
  private volatile Supplier<@Nullable String> process = () -> null;
  private @Nullable Watcher watcher;
  private boolean down;
  private boolean suspended;

  private RunningServer(Loader loader, Load load, @Nullable Tls tls) throws IOException {
    this.settings = loader.setup.settings();
    this.loader = loader;
    this.tls = tls;
    Feature.Storage storage = storage(loader);
    boolean verbose = settings.get(CoreSettings.VERBOSE);
    if (verbose || !settings.get(CoreSettings.QUIET)) {
      storage.journal().addListener(new CallLines(loader.setup.log(), verbose));
    }
    this.engine = load.serve(routes -> new Engine(routes, storage.journal(), storage.state()));
    this.reloader = new Reloader(loader, engine, loader.setup.log());
  }

  /**
   * Loads everything and listens. If that fails, nothing is left running.
   *
   * @throws UsageException if settings do not go together
   * @throws InvalidInputException if a file is wrong
   * @throws IOException with one plain sentence, if a port or a store cannot be had
   */
  public static RunningServer start(Settings settings, Log log) throws IOException {
    Problems problems = new Problems();
    Tls tls = problems.attempt(() -> readTls(settings));
    Loader loader = new Loader(new Setup(settings, log, true, new Offers()), problems);
    RunningServer server = null;
    try {
      Load load;
      try {
        load = loader.load(problems);
      } finally {
        log.notes(problems);
      }
      server = new RunningServer(loader, load, tls);
      server.listen();
      return server;
    } catch (IOException | RuntimeException | Error e) {
      if (server == null) {
        loader.close();
      } else {
        server.close();
      }
      throw e;
    }
  }

  /** The engine behind every port. */
  public Engine engine() {
    return engine;
  }

  /** What its features offer. */
  public Offers offers() {
    return loader.setup.offers();
  }

  /** The schemas that were added while it runs. */
  public AddedSchemas schemas() {
    return reloader;
  }

  /** What every port is to serve TLS with, or null for plaintext. */
  public @Nullable Tls tls() {
    return tls;
  }

  /** The gRPC port's address. Throws IllegalStateException for an in-process server. */
  public InetSocketAddress grpcAddress() {
    return requireNonNull(grpc).address();
  }

  /** Where each protocol is served, as {@code host:port}, beginning with {@code grpc}. */
  public Map<String, String> addresses() {
    return Collections.unmodifiableMap(addresses);
  }

  /** Adds to the {@link #addresses}. */
  public void listensOn(String protocol, int port) {
    String host = settings.get(CoreSettings.HOST);
    addresses.put(
        protocol,
        (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port);
  }

  /** Lines for a person who has just started it. Features may add to the list as they listen. */
  public List<String> hints() {
    return hints;
  }

  /** Adds the process's own trouble, or null, to the {@link #troubles}. */
  public void alsoCheck(Supplier<@Nullable String> trouble) {
    process = trouble;
  }

  /** Why it is not ready; empty if it is. This does not block. */
  public List<String> troubles() {
    return Stream.concat(
            loader.parts.stream().map(Feature.Part::trouble),
            Stream.of(process.get(), engine.isDraining() ? "the server is shutting down" : null))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Begins or ends an outage: calls are {@code UNAVAILABLE}, and gRPC connections are dropped. */
  public synchronized void setDown(boolean now) {
    if (down != now) {
      down = now;
      applyOutage();
    }
  }

  /**
   * The same as an outage, but it also gives up the gRPC port, as a server that has stopped does.
   */
  public synchronized void suspend() {
    suspended = true;
    applyOutage();
    requireNonNull(grpc).close();
  }

  /**
   * Takes the same port again after {@link #suspend}, and says whether there was a need to.
   *
   * @throws IOException if something else has it now
   */
  public synchronized boolean resume() throws IOException {
    if (!suspended) {
      return false;
    }
    grpc = startGrpc(settings.isGiven(CoreSettings.IN_PROCESS) ? 0 : grpcAddress().getPort());
    suspended = false;
    applyOutage();
    return true;
  }

  /** Refuses new calls, gives open ones the grace period, ends the rest, and stops. */
  public void shutDown() throws InterruptedException {
    stopWatching();
    if (!drain(settings.get(CoreSettings.SHUTDOWN_GRACE))) {
      engine.close();
      // Time for the statuses of the calls just ended to reach their clients.
      drain(Duration.ofSeconds(1));
    }
    close();
  }

  /** Ends open calls as {@code UNAVAILABLE}, and stops. */
  public void close() {
    stopWatching();
    // The engine goes first, so that open calls end with a status rather than a broken connection.
    engine.close();
    listeners().forEach(GrpcServer::close);
    loader.close();
  }

  private void listen() throws IOException {
    for (Feature.Part part : loader.parts) {
      part.attach(this);
    }
    synchronized (this) {
      grpc = startGrpc(settings.get(CoreSettings.PORT));
      applyOutage();
    }
    for (Feature.Part part : loader.parts) {
      part.listen(this);
    }
    Path path = settings.find(CoreSettings.SOCKET);
    if (path != null) {
      synchronized (this) {
        socket = secured(newListener()).startOn(path);
        applyOutage();
      }
      addresses.put("socket", path.toString());
    }
    if (settings.get(CoreSettings.WATCH)) {
      watcher = new Watcher(loader, reloader::reload, settings.file(), loader.setup.log());
    }
  }

  private void applyOutage() {
    engine.setDown(down || suspended);
    listeners().forEach(listener -> listener.setDown(down || suspended));
  }

  private GrpcServer startGrpc(int port) throws IOException {
    GrpcServer.Builder builder = newListener();
    String name = settings.find(CoreSettings.IN_PROCESS);
    if (name != null) {
      return builder.startInProcess(name);
    }
    builder.host(settings.get(CoreSettings.HOST)).port(port);
    if (settings.get(CoreSettings.SHARE_THREADS)) {
      builder.shareThreads();
    }
    GrpcServer started = secured(builder).start();
    listensOn("grpc", started.address().getPort());
    return started;
  }

  private GrpcServer.Builder newListener() {
    return GrpcServer.builder(engine)
        .maxMessageSize(settings.get(CoreSettings.MAX_MESSAGE_SIZE).intValue());
  }

  private GrpcServer.Builder secured(GrpcServer.Builder builder) {
    return tls == null ? builder : builder.tls(tls);
  }

  private List<GrpcServer> listeners() {
    return Stream.concat(Stream.ofNullable(grpc), Stream.ofNullable(socket)).toList();
  }

  private boolean drain(Duration limit) throws InterruptedException {
    long began = System.nanoTime();
    boolean drained = true;
    for (GrpcServer listener : listeners()) {
      drained &= listener.drain(limit.minusNanos(System.nanoTime() - began));
    }
    for (Feature.Part part : loader.parts) {
      drained &= part.drain(limit.minusNanos(System.nanoTime() - began));
    }
    return drained;
  }

  private void stopWatching() {
    if (watcher != null) {
      watcher.close();
    }
  }

  private static Feature.Storage storage(Loader loader) throws IOException {
    for (Feature.Part part : loader.parts) {
      Feature.Storage own = part.storage();
      if (own != null) {
        return own;
      }
    }
    Settings settings = loader.setup.settings();
    return new Feature.Storage(
        new Journal(
            settings.get(CoreSettings.JOURNAL_CALLS), settings.get(CoreSettings.JOURNAL_SIZE)),
        StateStore.inMemory());
  }

  private static @Nullable Tls readTls(Settings settings) {
    Path certificate = settings.find(CoreSettings.TLS_CERT);
    Path key = settings.find(CoreSettings.TLS_KEY);
    Path clients = settings.find(CoreSettings.TLS_CLIENT_CA);
    if (certificate == null && key == null && clients == null) {
      return null;
    }
    if (certificate == null || key == null) {
      throw new UsageException(
          "TLS needs both --tls-cert and --tls-key; give "
              + (certificate == null ? "--tls-cert" : "--tls-key")
              + " too");
    }
    Tls tls = Tls.fromPem(certificate, key);
    return clients == null ? tls : tls.requireClientsFrom(clients);
  }
}
