package dev.understudy.grpc;

import dev.understudy.Internal;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * For the pipeline of a listening socket: closes each new connection while the port has one for
 * every 32 KiB of heap.
 */
@Internal
public final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  private static final long MAX_CONNECTIONS = Runtime.getRuntime().maxMemory() >> 15;

  private final String port;
  private final AtomicInteger open = new AtomicInteger();

  /** The port's name is for the log. */
  public ConnectionLimit(String port) {
    this.port = port;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // addListener only returns its receiver.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    Channel connection = (Channel) accepted;
    if (open.get() >= MAX_CONNECTIONS) {
      // It has no event loop yet, which an ordinary close needs.
      connection.unsafe().closeForcibly();
      System.getLogger(ConnectionLimit.class.getName())
          .log(
              System.Logger.Level.WARNING,
              "a connection to the "
                  + port
                  + " port was refused, as "
                  + MAX_CONNECTIONS
                  + " are open; close some, or raise -Xmx");
      return;
    }
    open.incrementAndGet();
    connection.closeFuture().addListener(closed -> open.decrementAndGet());
    context.fireChannelRead(connection);
  }
}
