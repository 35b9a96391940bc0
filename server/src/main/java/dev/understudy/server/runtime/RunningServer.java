package dev.understudy.server.runtime;

import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.proxy.Proxy;
import dev.understudy.server.admin.Administered;
import dev.understudy.server.control.Control;
import dev.understudy.server.control.Storage;
import dev.understudy.server.http.HttpPort;
import dev.understudy.server.load.Loader;
import dev.understudy.server.load.ProxySettings;
import dev.understudy.server.load.Reloader;
import dev.understudy.server.load.Report;
import dev.understudy.server.load.Watcher;
import dev.understudy.server.log.CallLines;
import dev.understudy.server.log.Log;
import dev.understudy.server.metrics.Readiness;
import dev.understudy.server.redis.RedisStorage;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.RedisAddress;
import dev.understudy.server.settings.Settings;
import dev.understudy.stubs.StubLibrary;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** An engine that is serving what the settings name, from start-up to shutdown. */
public final class RunningServer {
  private final Settings settings;
  private final Loader loader;
  private final Engine engine;
  private final Storage storage;
  private final Reloader reloader;
  private final Control control;
  private final GrpcServer grpc;
  private final Readiness readiness = new Readiness();
  private @Nullable HttpPort http;
  private @Nullable Proxy proxy;
  private @Nullable Watcher watcher;

  private RunningServer(
      Settings settings, Log log, Loader loader, Engine engine, Storage storage, @Nullable Tls tls)
      throws IOException {
    this.settings = settings;
    this.loader = loader;
    this.engine = engine;
    this.storage = storage;
    this.reloader = new Reloader(loader, engine, log);
    this.control = storage.attach(engine, loader.stubs(), reloader);
    GrpcServer.Builder builder =
        GrpcServer.builder(engine)
            .host(settings.get(Options.HOST))
            .port(settings.get(Options.PORT))
            .maxMessageSize(settings.get(Options.MAX_MESSAGE_SIZE).intValue());
    this.grpc = (tls == null ? builder : builder.tls(tls)).start();
  }

  /**
   * Loads everything and listens.
   *
   * @throws InvalidInputException if a file is wrong
   * @throws IOException with one plain sentence, if a port or Redis cannot be had
   */
  public static RunningServer start(Settings settings, Log log) throws IOException {
    // Else a few small buffers in each thread's cache keep all that a burst of large requests took.
    System.getProperties()
        .putIfAbsent("io.grpc.netty.shaded.io.netty.allocator.cacheTrimIntervalMillis", "2000");
    Problems problems = new Problems();
    Tls tls = problems.attempt(() -> TlsSettings.read(settings));
    Loader loader = new Loader(settings, log::print);
    Proxy proxy = problems.attempt(() -> ProxySettings.forServing(settings, log));
    loader.forwardTo(proxy);
    Loader.Loaded loaded;
    try {
      loaded = loader.load(problems);
    } finally {
      Report.notes(problems).forEach(log::print);
    }
    loader.stubs().activate(loaded.stubs(), problems);

    Storage storage = openStorage(settings, log);
    if (!settings.get(Options.QUIET)) {
      storage.journal().addListener(new CallLines(log));
    }
    Engine engine = new Engine(loaded.routes(), storage.journal(), storage.state());
    loader.servedBy(engine);
    RunningServer server;
    try {
      server = new RunningServer(settings, log, loader, engine, storage, tls);
    } catch (IOException e) {
      storage.close();
      throw e;
    }
    server.readiness.add(storage::trouble);
    server.proxy = proxy;
    server.readiness.add(() -> engine.isDraining() ? "the server is shutting down" : null);
    try {
      server.http = HttpSite.open(server, settings, tls, log);
    } catch (IOException e) {
      server.grpc.close();
      engine.close();
      storage.close();
      throw e;
    }
    if (settings.get(Options.WATCH)) {
      server.watcher = new Watcher(loader, server.reloader::reload, settings.file(), log);
    }
    return server;
  }

  private static Storage openStorage(Settings settings, Log log) throws IOException {
    int calls = settings.get(Options.JOURNAL_CALLS);
    long bytes = settings.get(Options.JOURNAL_SIZE);
    RedisAddress redis = settings.find(Options.STATE);
    return redis == null
        ? Storage.inMemory(calls, bytes)
        : RedisStorage.connect(redis, calls, bytes, log::print);
  }

  /** The engine behind every port. */
  public Engine engine() {
    return engine;
  }

  /** The stubs, to which more can be added. */
  public StubLibrary stubs() {
    return loader.stubs();
  }

  /** Where gRPC is served, as {@code host:port}. */
  public String grpcAddress() {
    return hostAndPort(settings.get(Options.HOST), grpcPort());
  }

  int grpcPort() {
    return grpc.address().getPort();
  }

  /** Where HTTP is served, as {@code host:port}; null if it is not. */
  public @Nullable String httpAddress() {
    return http == null ? null : hostAndPort(settings.get(Options.HOST), http.port());
  }

  /** The dashboard's address; null if it is not served. */
  public @Nullable String dashboardUrl() {
    return http == null ? null : HttpSite.dashboardUrl(http.port(), settings);
  }

  /** What {@code /healthz} reports, to which more conditions can be added. */
  public Readiness readiness() {
    return readiness;
  }

  /** What the admin API works on. */
  Administered administered() {
    return new Administered(engine, stubs(), reloader, control, readiness, grpcPort());
  }

  /** Refuses new calls, gives open ones the grace period, ends the rest, and stops. */
  public void shutDown() throws InterruptedException {
    if (watcher != null) {
      watcher.close();
    }
    Duration grace = settings.get(Options.SHUTDOWN_GRACE);
    long began = System.nanoTime();
    boolean drained = grpc.drain(grace) && awaitHttp(grace.minusNanos(System.nanoTime() - began));
    engine.close();
    loader.close();
    if (!drained) {
      // Time for the statuses of the calls just ended to reach their clients.
      grpc.drain(Duration.ofMillis(500));
      awaitHttp(Duration.ofMillis(500));
    }
    grpc.close();
    storage.close();
    if (proxy != null) {
      proxy.close();
    }
    if (http != null) {
      http.close();
    }
  }

  private boolean awaitHttp(Duration limit) throws InterruptedException {
    return http == null || http.awaitResponses(limit);
  }

  private static String hostAndPort(String host, int port) {
    return (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
  }
}
