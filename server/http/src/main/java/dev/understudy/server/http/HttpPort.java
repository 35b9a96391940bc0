package dev.understudy.server.http;

import dev.understudy.Lazy;
import dev.understudy.grpc.ConnectionLimit;
import dev.understudy.grpc.Tls;
import io.grpc.netty.shaded.io.netty.bootstrap.ServerBootstrap;
import io.grpc.netty.shaded.io.netty.buffer.PooledByteBufAllocator;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelFuture;
import io.grpc.netty.shaded.io.netty.channel.ChannelInitializer;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A listening port that speaks HTTP/1.1 and HTTP/2, in plaintext or with TLS. */
@SuppressWarnings("FutureReturnValueIgnored") // Closing reports nothing that could be acted on.
public final class HttpPort implements AutoCloseable {
  private final Site site;
  private final EventLoopGroup loops;
  private final Channel listener;

  private HttpPort(Site site, EventLoopGroup loops, Channel listener) {
    this.site = site;
    this.loops = loops;
    this.listener = listener;
  }

  /**
   * Listens. The classes of each protocol are loaded when a client first speaks it.
   *
   * @throws IOException with one plain sentence, if the port cannot be had
   */
  public static HttpPort open(
      InetSocketAddress address,
      @Nullable Tls tls,
      Route route,
      Supplier<Set<SocketAddress>> busyClients)
      throws IOException {
    Site site = new Site(route);
    Supplier<SslContext> context =
        tls == null ? null : new Lazy<>(() -> Handshake.serverContext(tls));
    @SuppressWarnings("deprecation") // Its successor is missing from older grpc-java releases.
    EventLoopGroup loops =
        new NioEventLoopGroup(
            Runtime.getRuntime().availableProcessors(),
            new DefaultThreadFactory("understudy-http", true));
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(NioServerSocketChannel.class)
            .handler(new ConnectionLimit("HTTP", busyClients))
            // The kind that gRPC uses, which unlike the default can say how much is in use.
            .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel connection) {
                    connection.pipeline().addLast(new Handshake(site, context));
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
      throw new IOException(cannotListen(address, bound.cause()), bound.cause());
    }
    return new HttpPort(site, loops, bound.channel());
  }

  /** The real port. */
  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  /**
   * Waits for the responses that {@linkplain Response#delayShutdown delay shutdown}.
   *
   * @return whether all were sent in time
   */
  public boolean awaitResponses(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (site.unfinished.get() > 0 && deadline - System.nanoTime() > 0) {
      Thread.sleep(5);
    }
    return site.unfinished.get() == 0;
  }

  /** Drops every connection, and stops the port's threads. */
  @Override
  public void close() {
    loops.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }

  private static String cannotListen(InetSocketAddress address, Throwable cause) {
    String reason = String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT);
    return "cannot listen for HTTP on "
        + address.getHostString()
        + ":"
        + address.getPort()
        + ": "
        + (reason.contains("in use")
            ? "the port is in use; choose another with --http-port, or do without with --no-http"
            : reason);
  }
}
