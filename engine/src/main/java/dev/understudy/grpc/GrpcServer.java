package dev.understudy.grpc;

import com.google.common.base.Throwables;
import dev.understudy.Internal;
import dev.understudy.engine.Engine;
import io.grpc.DecompressorRegistry;
import io.grpc.Server;
import io.grpc.ServerBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves an {@link Engine} over gRPC. The engine stays the caller's to close. */
public final class GrpcServer implements AutoCloseable {
  /** The largest request accepted unless told otherwise: 16 MiB. */
  @Internal public static final int DEFAULT_MAX_MESSAGE_SIZE = 16 << 20;

  static final DecompressorRegistry DECOMPRESSORS =
      DecompressorRegistry.getDefaultInstance().with(new Deflate(), true);

  private final Engine engine;
  private final Server server;
  private final @Nullable NettyListener listener;

  private GrpcServer(Engine engine, Server server, @Nullable NettyListener listener) {
    this.engine = engine;
    this.server = server;
    this.listener = listener;
  }

  /** Starts to describe a server: by default plaintext, on a free port of 127.0.0.1. */
  public static Builder builder(Engine engine) {
    return new Builder(engine);
  }

  /**
   * The address that the server listens on, with the real port.
   *
   * @throws IllegalStateException for an in-process server
   */
  public InetSocketAddress address() {
    if (listener != null && listener.address() instanceof InetSocketAddress address) {
      return address;
    }
    throw new IllegalStateException(
        listener == null
            ? "an in-process server has no address or port"
            : "a Unix socket has no port");
  }

  /**
   * Shuts down gracefully: refuses new calls, {@linkplain Engine#drain drains} the engine, and
   * waits for open calls to end. Follow it with the engine's {@code close}, which gives any that
   * remain a proper status, and then with {@link #close}.
   *
   * @return whether every call ended within the grace period
   */
  public boolean drain(Duration grace) throws InterruptedException {
    server.shutdown();
    engine.drain();
    return server.awaitTermination(grace.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Begins or ends an outage, in which every connection is dropped, and each new one too. */
  @Internal
  public void setDown(boolean down) {
    if (listener != null) {
      listener.setDown(down);
    }
  }

  /** Drops every connection and waits for the server's threads. A second call does nothing. */
  @Override
  public void close() {
    server.shutdownNow();
    try {
      server.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (listener != null) {
      listener.close();
    }
  }

  /** The settings of a server. */
  public static final class Builder {
    private final Engine engine;
    private String host = "127.0.0.1";
    private int port;
    private boolean sharesThreads;
    private @Nullable Tls tls;
    private int maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE;

    private Builder(Engine engine) {
      this.engine = engine;
    }

    /** The name or address to listen on. */
    public Builder host(String host) {
      this.host = host;
      return this;
    }

    /** The port to listen on; 0 picks a free one. */
    public Builder port(int port) {
      if (port < 0 || port > 65535) {
        throw new IllegalArgumentException("port is " + port + "; use 0 to 65535");
      }
      this.port = port;
      return this;
    }

    /**
     * Shares the transport's threads with other servers that ask for it, so that a start need not
     * make any. They end a second after the last of those servers has closed.
     */
    @Internal
    public Builder shareThreads() {
      this.sharesThreads = true;
      return this;
    }

    /** Serves TLS rather than plaintext. */
    public Builder tls(Tls tls) {
      this.tls = tls;
      return this;
    }

    /** The largest request, in bytes once decompressed. */
    public Builder maxMessageSize(int bytes) {
      if (bytes < 1) {
        throw new IllegalArgumentException(
            "the maximum message size is " + bytes + "; use 1 or more");
      }
      this.maxMessageSize = bytes;
      return this;
    }

    /**
     * Listens on the host and port.
     *
     * @throws IOException with a message of one plain sentence, if that is not possible
     */
    public GrpcServer start() throws IOException {
      InetSocketAddress address = new InetSocketAddress(host, port);
      if (address.isUnresolved()) {
        throw new IOException("cannot listen on " + host + ": no such host");
      }
      try {
        return listen(address);
      } catch (IOException e) {
        throw new IOException(cannotListen(e), e);
      }
    }

    /**
     * Listens on a Unix socket instead of a port, in place of a stale one.
     *
     * @throws IOException with a message of one plain sentence, if that is not possible
     */
    @Internal
    public GrpcServer startOn(Path socket) throws IOException {
      try {
        return listen(UnixSockets.claim(socket));
      } catch (IOException e) {
        throw new IOException(
            "cannot listen on " + socket + ": " + Throwables.getRootCause(e).getMessage(), e);
      }
    }

    private GrpcServer listen(SocketAddress address) throws IOException {
      NettyListener listener = new NettyListener(engine, address, sharesThreads);
      try {
        Server server = build(listener.serverBuilder(tls, maxMessageSize));
        listener.started(server.start());
        return new GrpcServer(engine, server, listener);
      } catch (IOException | RuntimeException e) {
        listener.close();
        throw e;
      }
    }

    /**
     * Serves {@code InProcessChannelBuilder.forName(name)} instead of a port. Host, port and TLS do
     * not apply.
     *
     * @throws IOException if the name is taken
     */
    public GrpcServer startInProcess(String name) throws IOException {
      ServerBuilder<?> builder =
          InProcessServerBuilder.forName(name).scheduledExecutorService(engine.timers());
      return new GrpcServer(engine, build(builder).start(), null);
    }

    private Server build(ServerBuilder<?> builder) {
      // Handlers never block, so they run on the transport's threads: several times faster.
      builder.directExecutor();
      builder.decompressorRegistry(DECOMPRESSORS);
      builder.addStreamTracerFactory(StreamWatch.FACTORY);
      builder.fallbackHandlerRegistry(new SnapshotRegistry(engine, maxMessageSize));
      return builder.build();
    }

    private String cannotListen(IOException failure) {
      Throwable cause = failure.getCause() == null ? failure : failure.getCause();
      String reason = String.valueOf(cause.getMessage());
      String place = "cannot listen on " + host + ":" + port + ": ";
      return cause instanceof BindException && reason.contains("in use")
          ? place + "the port is in use; stop the other program, or choose another port"
          : place + reason.toLowerCase(Locale.ROOT);
    }
  }
}
