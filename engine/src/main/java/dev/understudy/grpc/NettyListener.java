package dev.understudy.grpc;

import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Server;
import io.grpc.ServerTransportFilter;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A listening socket with threads of its own, so that closing a server leaves none behind. It also
 * keeps hold of each connection, which grpc-java hides and the disconnect fault needs.
 */
final class NettyListener {
  /** The connection that a call arrived on. */
  static final Attributes.Key<Channel> CONNECTION = Attributes.Key.create("connection");

  /** grpc-java's 8 KiB is too little for some real tokens. */
  private static final int MAX_METADATA_SIZE = 64 << 10;

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final EventLoopGroup loops = newLoops();
  private final Map<SocketAddress, Channel> connections = new ConcurrentHashMap<>();
  private InetSocketAddress address;

  NettyListener(InetSocketAddress address) {
    this.address = address;
  }

  NettyServerBuilder serverBuilder(@Nullable Tls tls, int maxMessageSize) {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .bossEventLoopGroup(loops)
            .workerEventLoopGroup(loops)
            .channelFactory(this::newServerChannel)
            .maxInboundMessageSize(maxMessageSize)
            .maxInboundMetadataSize(MAX_METADATA_SIZE)
            // A stand-in must not hang up on a client for pinging as its real server allows.
            .permitKeepAliveTime(0, TimeUnit.NANOSECONDS)
            .permitKeepAliveWithoutCalls(true)
            .addTransportFilter(new AttachConnection());
    return tls == null ? builder : builder.sslContext(tls.serverContext());
  }

  void started(Server server) {
    address = new InetSocketAddress(address.getAddress(), server.getPort());
  }

  InetSocketAddress address() {
    return address;
  }

  void close() {
    loops.shutdownGracefully(0, 2, TimeUnit.SECONDS).isDone();
    try {
      for (Thread thread : threads) {
        if (!thread.equals(Thread.currentThread())) {
          thread.join(5000);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @SuppressWarnings("deprecation") // Its successor is missing from older grpc-java releases.
  private EventLoopGroup newLoops() {
    ThreadFactory factory =
        task -> {
          Thread thread =
              new io.grpc.netty.shaded.io.netty.util.concurrent.FastThreadLocalThread(
                  task, "understudy-grpc-" + (threads.size() + 1));
          thread.setDaemon(true);
          threads.add(thread);
          return thread;
        };
    return new io.grpc.netty.shaded.io.netty.channel.nio.NioEventLoopGroup(
        Runtime.getRuntime().availableProcessors(), factory);
  }

  private ServerChannel newServerChannel() {
    ServerChannel server = new NioServerSocketChannel();
    server
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object accepted) {
                track((Channel) accepted);
                context.fireChannelRead(accepted);
              }
            });
    return server;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // addListener only returns its receiver.
  private void track(Channel connection) {
    SocketAddress client = connection.remoteAddress();
    if (client != null) {
      connections.put(client, connection);
      connection.closeFuture().addListener(closed -> connections.remove(client, connection));
    }
  }

  private final class AttachConnection extends ServerTransportFilter {
    @Override
    public Attributes transportReady(Attributes attributes) {
      SocketAddress client = attributes.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR);
      Channel connection = client == null ? null : connections.get(client);
      return connection == null
          ? attributes
          : attributes.toBuilder().set(CONNECTION, connection).build();
    }
  }
}
