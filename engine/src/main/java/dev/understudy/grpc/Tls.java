package dev.understudy.grpc;

import dev.understudy.Internal;
import dev.understudy.input.InvalidInputException;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslProvider;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLException;

/** A server's certificate and key, and whom it trusts to certify clients. Immutable. */
public final class Tls {
  private final List<X509Certificate> chain;
  private final PrivateKey key;
  private final List<X509Certificate> clientAuthorities;

  private Tls(
      List<X509Certificate> chain, PrivateKey key, List<X509Certificate> clientAuthorities) {
    this.chain = chain;
    this.key = key;
    this.clientAuthorities = clientAuthorities;
  }

  /**
   * Reads PEM files.
   *
   * @param certificateChain the server's certificate, then any intermediate ones
   * @param privateKey unencrypted, as PKCS #8, PKCS #1 (RSA) or SEC 1 (EC)
   * @throws InvalidInputException if a file is unusable, or the key is not the certificate's
   */
  public static Tls fromPem(Path certificateChain, Path privateKey) {
    List<X509Certificate> chain = Pem.certificates(certificateChain);
    return new Tls(chain, Pem.privateKey(privateKey, chain.get(0), certificateChain), List.of());
  }

  /**
   * Mutual TLS: each client must show a certificate from an authority in this PEM file.
   *
   * @throws InvalidInputException if the file is unusable
   */
  public Tls requireClientsFrom(Path authorities) {
    return new Tls(chain, key, Pem.certificates(authorities));
  }

  /** The server's certificate, then any intermediate ones. */
  @Internal
  public List<X509Certificate> certificateChain() {
    return chain;
  }

  /** The key of the server's certificate. */
  @Internal
  public PrivateKey privateKey() {
    return key;
  }

  /** Who may certify clients. Empty if clients need no certificate. */
  @Internal
  public List<X509Certificate> clientAuthorities() {
    return clientAuthorities;
  }

  SslContext serverContext() {
    SslContextBuilder builder = SslContextBuilder.forServer(key, chain);
    if (!clientAuthorities.isEmpty()) {
      builder.trustManager(clientAuthorities).clientAuth(ClientAuth.REQUIRE);
    }
    try {
      // The JDK's TLS takes every key type that the JDK can read, on every platform.
      return GrpcSslContexts.configure(builder, SslProvider.JDK).build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }
}
