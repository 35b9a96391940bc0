package dev.understudy.server.http;

import com.google.common.base.Throwables;
import dev.understudy.grpc.Tls;
import io.grpc.netty.shaded.io.netty.buffer.ByteBuf;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.handler.codec.ByteToMessageDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2SecurityUtil;
import io.grpc.netty.shaded.io.netty.handler.ssl.ApplicationProtocolConfig;
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslProvider;
import io.grpc.netty.shaded.io.netty.handler.ssl.SupportedCipherSuiteFilter;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Looks at a connection's first bytes, and sets it up for TLS and its version of HTTP. */
@SuppressWarnings("FutureReturnValueIgnored") // A failure to close leaves nothing to do.
final class Handshake extends ByteToMessageDecoder {
  private static final int TLS_HANDSHAKE = 22;

  /** HTTP/2 begins with this, with or without TLS, and no HTTP/1.1 request does. */
  private static final int PRI = ('P' << 24) | ('R' << 16) | ('I' << 8) | ' ';

  private final Site site;
  private final @Nullable Supplier<SslContext> tls;

  Handshake(Site site, @Nullable Supplier<SslContext> tls) {
    this.site = site;
    this.tls = tls;
  }

  static SslContext serverContext(Tls tls) {
    SslContextBuilder builder =
        SslContextBuilder.forServer(tls.privateKey(), tls.certificateChain())
            .sslProvider(SslProvider.JDK)
            .ciphers(Http2SecurityUtil.CIPHERS, SupportedCipherSuiteFilter.INSTANCE)
            .applicationProtocolConfig(
                new ApplicationProtocolConfig(
                    ApplicationProtocolConfig.Protocol.ALPN,
                    ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                    ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                    "h2",
                    "http/1.1"));
    if (!tls.clientAuthorities().isEmpty()) {
      builder.trustManager(tls.clientAuthorities()).clientAuth(ClientAuth.REQUIRE);
    }
    try {
      return builder.build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }

  /** Closes a connection, and says why unless the client merely went away. */
  static void failed(Channel connection, Throwable cause) {
    if (cause instanceof SSLException || (connection.isOpen() && !(cause instanceof IOException))) {
      System.getLogger(Handshake.class.getName())
          .log(System.Logger.Level.WARNING, "a connection to the HTTP port failed", cause);
    }
    connection.close();
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (in.readableBytes() < Integer.BYTES) {
      return;
    }
    Channel channel = context.channel();
    boolean encrypted = in.getByte(in.readerIndex()) == TLS_HANDSHAKE;
    if (encrypted && tls == null) {
      in.skipBytes(in.readableBytes());
      failed(channel, new SSLException("the client began TLS, but the port is plaintext"));
      return;
    }
    Site answering =
        tls == null
            ? site
            : new Site(
                (request, response) -> response.sendText(400, "this port has TLS; use https://"));
    if (encrypted && tls != null) {
      channel.pipeline().addLast(tls.get().newHandler(channel.alloc()), new Handshake(site, null));
    } else if (in.getInt(in.readerIndex()) == PRI) {
      Http2Request.install(answering, channel);
    } else {
      Http1Connection.install(answering, channel);
    }
    channel.pipeline().remove(this);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    failed(context.channel(), Throwables.getRootCause(cause));
  }
}
