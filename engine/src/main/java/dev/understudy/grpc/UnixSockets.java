package dev.understudy.grpc;

import dev.understudy.Internal;
import dev.understudy.Lazy;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.Supplier;

/** gRPC on Unix sockets, by the JDK's own support for them, so that it needs no native library. */
@Internal
public final class UnixSockets {
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET = 0xC000;

  /** A channel has no end at which to stop threads of its own, so all share these. */
  private static final Supplier<Loops> CLIENT_LOOPS = new Lazy<>(Loops::new);

  private UnixSockets() {}

  /** The start of a channel to a socket. */
  public static NettyChannelBuilder channelTo(Path socket) {
    checkSupport();
    return NettyChannelBuilder.forAddress(UnixDomainSocketAddress.of(socket))
        .channelType(Channels.client(), UnixDomainSocketAddress.class)
        .eventLoopGroup(CLIENT_LOOPS.get().group)
        .withOption(ChannelOption.SO_KEEPALIVE, null)
        .overrideAuthority("localhost");
  }

  static ServerChannel newServerChannel() {
    return Channels.server();
  }

  /** Removes a socket file on which nobody listens. Anything else at the path is an error. */
  static UnixDomainSocketAddress claim(Path socket) throws IOException {
    checkSupport();
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(socket);
    if (!Files.exists(socket, LinkOption.NOFOLLOW_LINKS)) {
      if (!Files.isDirectory(socket.toAbsolutePath().resolveSibling("."))) {
        throw new IOException("its folder does not exist");
      }
      return address;
    }
    if (!isSocket(socket)) {
      throw new IOException("a file that is no socket is there; remove it, or choose another path");
    }
    try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      // Not blocking, as a server that is too busy to accept would keep this waiting.
      probe.configureBlocking(false);
      probe.connect(address);
    } catch (ConnectException stale) {
      Files.delete(socket);
      return address;
    }
    throw new IOException("another server is listening there; stop it, or choose another path");
  }

  private static boolean isSocket(Path path) throws IOException {
    return path.getFileSystem().supportedFileAttributeViews().contains("unix")
        ? ((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & FILE_TYPE)
            == SOCKET
        : Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
            .isOther();
  }

  private static void checkSupport() {
    try {
      Class<?> unused = Channels.client();
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException(
          "Unix sockets need a newer grpc-netty-shaded, such as 1.79", e);
    }
  }

  /** Apart, as older grpc-java releases lack these classes. */
  private static final class Channels {
    static Class<? extends Channel> client() {
      return NioDomainSocketChannel.class;
    }

    static ServerChannel server() {
      return new NioServerDomainSocketChannel();
    }
  }
}
