package dev.understudy.grpc;

import com.google.common.collect.MapMaker;
import dev.understudy.engine.Engine;
import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Server;
import io.grpc.ServerTransportFilter;
import io.grpc.internal.SharedResourceHolder;
import io.grpc.netty.shaded.io.grpc.netty.InternalNettyServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A listening socket. It keeps hold of each connection, which grpc-java hides and the disconnect
 * fault needs.
 */
final class NettyListener {

  /** grpc-java's 8 KiB is too little for some real tokens. */
  static final int MAX_METADATA_SIZE = 64 << 10;

  private final Engine engine;
  private final Loops loops;
  private final boolean shared;
  private final AtomicBoolean released = new AtomicBoolean();

  // By identity, as the clients of a Unix socket all have an equal address.
  private final Map<SocketAddress, Channel> connections = new MapMaker().weakKeys().makeMap();
  private SocketAddress address;
  private volatile boolean down;

  NettyListener(Engine engine, SocketAddress address, boolean shared) {
    this.engine = engine;
    this.shared = shared;
    this.loops = shared ? SharedResourceHolder.get(Loops.SHARED) : new Loops();
    this.address = address;
  }

  NettyServerBuilder serverBuilder(@Nullable Tls tls, int maxMessageSize) {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .bossEventLoopGroup(loops.group)
            .workerEventLoopGroup(loops.group)
            .channelFactory(this::newServerChannel)
            .maxInboundMessageSize(maxMessageSize)
            .maxInboundMetadataSize(MAX_METADATA_SIZE)
            // One connection must leave room for the calls of others.
            .maxConcurrentCallsPerConnection(Engine.MAX_OPEN_CALLS / 4 * 3)
            // Left to itself, grpc-java would let this grow to 8 MiB.
            .flowControlWindow(Engine.MAX_UNREAD_BYTES)
            // A stand-in must not hang up on a client for pinging as its real server allows.
            .permitKeepAliveTime(0, TimeUnit.NANOSECONDS)
            .permitKeepAliveWithoutCalls(true)
            .addTransportFilter(new AttachConnection());
    // Each would search the whole class path for OpenCensus, at every start.
    InternalNettyServerBuilder.setStatsEnabled(builder, false);
    InternalNettyServerBuilder.setTracingEnabled(builder, false);
    if (address instanceof UnixDomainSocketAddress) {
      builder.withChildOption(ChannelOption.SO_KEEPALIVE, null);
    }
    return tls == null ? builder : builder.sslContext(tls.serverContext());
  }

  void started(Server server) {
    if (address instanceof InetSocketAddress asked) {
      address = new InetSocketAddress(asked.getAddress(), server.getPort());
    }
  }

  SocketAddress address() {
    return address;
  }

  /** While down, the port stays ours, so that nothing else can take it, but keeps no connection. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each connection's own future is waited for.
  void setDown(boolean down) {
    this.down = down;
    if (!down) {
      return;
    }
    // One that is not yet registered has sent no call, and the engine refuses any that it does.
    List<Channel> open = connections.values().stream().filter(Channel::isRegistered).toList();
    // With HTTP/2's goodbye, which the client confirms. If grpc-java has not yet noticed that a
    // connection is gone, it reports the next call as UNKNOWN rather than UNAVAILABLE.
    open.forEach(Channel::close);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
    for (Channel connection : open) {
      if (!connection
          .closeFuture()
          .awaitUninterruptibly(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        connection.eventLoop().execute(() -> drop(connection));
      }
    }
  }

  /** Closes the socket below HTTP/2, which would otherwise say goodbye and wait for open calls. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure to close leaves nothing to do.
  static void drop(Channel connection) {
    ChannelHandlerContext first = connection.pipeline().firstContext();
    if (connection.isOpen() && first != null) {
      first.close();
    }
  }

  void close() {
    if (!shared) {
      loops.close();
    } else if (!released.getAndSet(true)) {
      SharedResourceHolder.release(Loops.SHARED, loops);
    }
  }

  private ServerChannel newServerChannel() {
    ServerChannel server =
        address instanceof UnixDomainSocketAddress
            ? UnixSockets.newServerChannel()
            : new NioServerSocketChannel();
    server
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object accepted) {
                if (down) {
                  // It has no event loop yet, which an ordinary close needs.
                  ((Channel) accepted).unsafe().closeForcibly();
                } else {
                  context.fireChannelRead(accepted);
                }
              }
            },
            new ConnectionLimit("gRPC", engine::busyClients),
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
          : attributes.toBuilder().set(Tap.KEY, Tap.install(connection, engine)).build();
    }
  }
}
