package dev.understudy.client;

import com.google.common.net.HostAndPort;
import dev.understudy.Internal;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Pem;
import dev.understudy.grpc.Tls;
import dev.understudy.grpc.UnixSockets;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Urls;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslProvider;
import io.grpc.netty.shaded.io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Where a server is, and how to connect to it. Immutable. Each TLS setting turns TLS on. */
public final class Target {
  private static final int MAX_METADATA_SIZE = 64 << 10;

  private static final String UNIX = "unix:";

  private final HostAndPort address;
  private final @Nullable Path socket;

  // Set only on a fresh copy, before anyone else can see it.
  private boolean tls;
  private boolean verify = true;
  private List<X509Certificate> authorities = List.of();
  private @Nullable Tls identity;
  private @Nullable String authority;
  private int maxMessageSize = GrpcServer.DEFAULT_MAX_MESSAGE_SIZE;

  private Target(HostAndPort address, @Nullable Path socket) {
    this.address = address;
    this.socket = socket;
  }

  /**
   * Reads {@code HOST:PORT}, or {@code :PORT} for 127.0.0.1. It is plaintext bare or after {@code
   * grpc://} or {@code http://}, and TLS after {@code grpcs://} or {@code https://}. With a scheme,
   * the port defaults to 80 or 443. {@code unix:PATH} is a Unix socket.
   *
   * @throws IllegalArgumentException if the text is none of those
   */
  public static Target parse(String text) {
    // "unix:50051" stays the host of that name.
    if (text.startsWith(UNIX) && !text.matches("unix:(//)?|unix:\\d+")) {
      return new Target(HostAndPort.fromHost("localhost"), Path.of(Urls.socketPath(text)));
    }
    int separator = text.indexOf("://");
    String scheme = text.substring(0, Math.max(separator, 0)).toLowerCase(Locale.ROOT);
    boolean secure = scheme.equals("grpcs") || scheme.equals("https");
    boolean known = secure || separator < 0 || scheme.equals("grpc") || scheme.equals("http");
    String rest = separator < 0 ? text : text.substring(separator + 3).replaceFirst("/$", "");
    try {
      HostAndPort address =
          HostAndPort.fromString(rest.startsWith(":") ? "127.0.0.1" + rest : rest)
              .requireBracketsForIPv6();
      boolean bare = address.toString().equals(new URI("//" + address).getRawAuthority());
      if (known && bare && !rest.contains("@") && (address.hasPort() || separator > 0)) {
        Target target = new Target(address.withDefaultPort(secure ? 443 : 80), null);
        return secure ? target.withTls() : target;
      }
    } catch (IllegalArgumentException | URISyntaxException e) {
      throw new IllegalArgumentException(notAnAddress(text), e);
    }
    throw new IllegalArgumentException(notAnAddress(text));
  }

  /** Uses TLS, and trusts the authorities that the JDK trusts. */
  public Target withTls() {
    return with(copy -> copy.tls = true);
  }

  /**
   * Trusts only the authorities in this PEM file.
   *
   * @throws InvalidInputException if the file is unusable
   */
  public Target trusting(Path authorities) {
    return withTls().with(copy -> copy.authorities = Pem.certificates(authorities));
  }

  /** Accepts any certificate, so that anyone on the way can pose as the server. */
  public Target withoutVerification() {
    return withTls().with(copy -> copy.verify = false);
  }

  /**
   * Shows a client certificate, from PEM files as {@link Tls#fromPem} takes them.
   *
   * @throws InvalidInputException if a file is unusable, or the key is not the certificate's
   */
  public Target withCertificate(Path certificateChain, Path privateKey) {
    return withTls().with(copy -> copy.identity = Tls.fromPem(certificateChain, privateKey));
  }

  /** The name to send as {@code :authority}, and to expect in the certificate, if not the host. */
  public Target withAuthority(String name) {
    return with(copy -> copy.authority = name);
  }

  /** The largest reply, in bytes once decompressed. The default is 16 MiB. */
  public Target withMaxMessageSize(int bytes) {
    if (bytes < 1) {
      throw new IllegalArgumentException(
          "the maximum message size is " + bytes + "; use 1 or more");
    }
    return with(copy -> copy.maxMessageSize = bytes);
  }

  /** Whether connections use TLS. */
  public boolean usesTls() {
    return tls;
  }

  /** A new channel, which connects on its first call and is the caller's to shut down. */
  public ManagedChannel openChannel() {
    return openChannel(List.of());
  }

  /** The same as {@link #openChannel()}, with interceptors on every call. */
  @Internal
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors) {
    return openChannel(interceptors, "understudy");
  }

  /**
   * The same, with the start of its {@code user-agent}. grpc-java adds its own name behind that.
   */
  @Internal
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors, String userAgent) {
    NettyChannelBuilder builder =
        (socket != null
                ? UnixSockets.channelTo(socket)
                : NettyChannelBuilder.forAddress(address.getHost(), address.getPort()))
            .maxInboundMessageSize(maxMessageSize)
            .maxInboundMetadataSize(MAX_METADATA_SIZE)
            .intercept(interceptors)
            .userAgent(userAgent);
    if (authority != null) {
      builder.overrideAuthority(authority);
    }
    return (tls ? builder.sslContext(sslContext()) : builder.usePlaintext()).build();
  }

  /** Why a call could not reach this target and what to do, or null if it got through. */
  @Internal
  public @Nullable String explain(Status status) {
    return ConnectionFailures.explain(this, status, false);
  }

  /** {@code HOST:PORT}, or {@code unix:PATH}. */
  @Override
  public String toString() {
    return socket != null ? UNIX + socket : address.toString();
  }

  boolean isSocket() {
    return socket != null;
  }

  private SslContext sslContext() {
    SslContextBuilder builder = SslContextBuilder.forClient();
    if (!verify) {
      builder.trustManager(InsecureTrustManagerFactory.INSTANCE);
    } else if (!authorities.isEmpty()) {
      builder.trustManager(authorities);
    }
    if (identity != null) {
      builder.keyManager(identity.privateKey(), identity.certificateChain());
    }
    try {
      return GrpcSslContexts.configure(builder, SslProvider.JDK).build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }

  private Target with(Consumer<Target> change) {
    Target copy = new Target(address, socket);
    copy.tls = tls;
    copy.verify = verify;
    copy.authorities = authorities;
    copy.identity = identity;
    copy.authority = authority;
    copy.maxMessageSize = maxMessageSize;
    change.accept(copy);
    return copy;
  }

  private static String notAnAddress(String text) {
    return "\"" + text + "\" is not an address; use HOST:PORT, or grpcs://HOST:PORT for TLS";
  }
}
