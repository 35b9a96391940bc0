package dev.understudy.grpc;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.understudy.Internal;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * For the pipeline of a listening socket: keeps it to one connection for every 32 KiB of heap. A
 * new one is always let in, and others give way: first those of the host that has most, of these
 * the ones without a call, and of these the ones that have been silent longest.
 */
@Internal
public final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  private static final int MAX_CONNECTIONS = (int) (Runtime.getRuntime().maxMemory() >> 15);

  private final String port;
  private final Supplier<Set<SocketAddress>> busyClients;
  private final Set<Admitted> open = ConcurrentHashMap.newKeySet();

  /** The port's name is for the log. */
  public ConnectionLimit(String port, Supplier<Set<SocketAddress>> busyClients) {
    this.port = port;
    this.busyClients = busyClients;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // addListener only returns its receiver.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    if (open.size() >= MAX_CONNECTIONS) {
      makeRoom();
    }
    Channel connection = (Channel) accepted;
    Admitted admitted = new Admitted(connection);
    open.add(admitted);
    connection.pipeline().addLast(admitted);
    connection.closeFuture().addListener(closed -> open.remove(admitted));
    context.fireChannelRead(connection);
  }

  /** Drops several, so that a flood does not have them all sorted for each of its connections. */
  private void makeRoom() {
    record Rank(Admitted admitted, int ofItsHost, boolean busy, long heardAt) {}
    Set<SocketAddress> busy = busyClients.get();
    Multiset<String> hosts = HashMultiset.create();
    open.forEach(each -> hosts.add(each.host()));
    open.stream()
        .map(
            each ->
                new Rank(each, hosts.count(each.host()), busy.contains(each.client), each.heardAt))
        .sorted(
            Comparator.comparingInt(Rank::ofItsHost)
                .reversed()
                .thenComparing(Rank::busy)
                .thenComparingLong(Rank::heardAt))
        .limit(1 + MAX_CONNECTIONS / 32)
        .map(Rank::admitted)
        .toList()
        .forEach(
            each -> {
              open.remove(each);
              each.connection.eventLoop().execute(() -> NettyListener.drop(each.connection));
            });
    System.getLogger(ConnectionLimit.class.getName())
        .log(
            System.Logger.Level.WARNING,
            "the "
                + port
                + " port has "
                + MAX_CONNECTIONS
                + " connections, so the most idle were dropped; close some, or raise -Xmx");
  }

  private static final class Admitted extends ChannelInboundHandlerAdapter {
    final Channel connection;
    final @Nullable SocketAddress client;
    volatile long heardAt = System.nanoTime();

    Admitted(Channel connection) {
      this.connection = connection;
      this.client = connection.remoteAddress();
    }

    String host() {
      return client instanceof InetSocketAddress address ? address.getHostString() : "";
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      heardAt = System.nanoTime();
      context.fireChannelReadComplete();
    }
  }
}
