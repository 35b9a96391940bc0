package dev.understudy.testkit;

import dev.understudy.client.Target;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.grpc.Tls;
import io.grpc.inprocess.InProcessChannelBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Where and how a server is to listen, as a builder collects it. */
final class Listening {
  private static final String LOOPBACK = "127.0.0.1";

  /** Who may certify clients, and the certificate that the server's own channel shows. */
  record MutualTls(Path authorities, Path certificate, Path key) {}

  String host = LOOPBACK;
  int port;
  boolean inProcess;
  int maxMessageSize = GrpcServer.DEFAULT_MAX_MESSAGE_SIZE;
  @Nullable Supplier<Tls> tls;
  @Nullable MutualTls mutualTls;

  Endpoint start(Engine engine) throws IOException {
    if (mutualTls != null && tls == null) {
      throw new IllegalStateException(
          "mutualTls() needs the server's own certificate; call tls() too");
    }
    GrpcServer.Builder server = GrpcServer.builder(engine).maxMessageSize(maxMessageSize);
    return inProcess ? inProcess(server) : onPort(server);
  }

  private Endpoint inProcess(GrpcServer.Builder server) throws IOException {
    if (tls != null || port != 0 || !host.equals(LOOPBACK)) {
      throw new IllegalStateException(
          "inProcess() cannot go with "
              + (tls != null ? "tls()" : port != 0 ? "port()" : "host()")
              + "; remove one");
    }
    String name = "understudy-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    return new Endpoint(
        server.startInProcess(name),
        name,
        interceptors -> InProcessChannelBuilder.forName(name).intercept(interceptors).build());
  }

  private Endpoint onPort(GrpcServer.Builder server) throws IOException {
    UnaryOperator<Target> security =
        tls == null ? target -> target : secure(server, tls.get(), mutualTls);
    GrpcServer started = server.host(host).port(port).shareThreads().start();
    InetSocketAddress address = started.address();
    String reachable = address.getAddress().isAnyLocalAddress() ? LOOPBACK : host;
    String target =
        (reachable.contains(":") && !reachable.startsWith("[") ? "[" + reachable + "]" : reachable)
            + ":"
            + address.getPort();
    int limit = maxMessageSize;
    return new Endpoint(
        started,
        target,
        interceptors ->
            security
                .apply(Target.parse(target).withMaxMessageSize(limit))
                .openChannel(interceptors));
  }

  /** The channel leads to a port of this very process, so the certificate may bear any name. */
  private static UnaryOperator<Target> secure(
      GrpcServer.Builder server, Tls own, @Nullable MutualTls mutual) {
    if (mutual == null) {
      server.tls(own);
      return Target::withoutVerification;
    }
    server.tls(own.requireClientsFrom(mutual.authorities()));
    // Read now, so that a bad file fails the start rather than the first call.
    Tls.fromPem(mutual.certificate(), mutual.key());
    return target ->
        target.withoutVerification().withCertificate(mutual.certificate(), mutual.key());
  }
}
