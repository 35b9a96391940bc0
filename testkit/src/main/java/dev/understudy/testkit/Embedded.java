package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Call;
import dev.understudy.client.Target;
import dev.understudy.core.RunningServer;
import dev.understudy.engine.Engine;
import dev.understudy.grpc.Tls;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import dev.understudy.settings.UsageException;
import dev.understudy.stubs.control.Control;
import dev.understudy.stubs.control.ServerControl;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.inprocess.InProcessChannelBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A server in this JVM. */
final class Embedded implements ServerLink {
  /** What the server's own channels show when it demands a certificate of its clients. */
  record ClientCertificate(Path certificate, Path key) {}

  private final Settings settings;
  private final @Nullable ClientCertificate identity;
  private final RunningServer server;

  /** Starts it. */
  Embedded(Settings settings, @Nullable ClientCertificate identity) {
    this.settings = settings;
    this.identity = identity;
    if (identity != null) {
      // Read now, so that a bad file fails the start rather than the first call.
      Tls.fromPem(identity.certificate(), identity.key());
    }
    // Loading plugins changes it, and this thread is the test's.
    ClassLoader classes = Thread.currentThread().getContextClassLoader();
    try {
      server = RunningServer.start(settings, TestLog.INSTANCE);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    } catch (UsageException e) {
      throw new IllegalStateException(e.getMessage(), e);
    } finally {
      Thread.currentThread().setContextClassLoader(classes);
    }
  }

  /** As {@link Engine#onFailure}. */
  void onFailure(BiConsumer<Call, Throwable> listener) {
    server.engine().onFailure(listener);
  }

  /** As {@link RunningServer#suspend}. */
  void suspend() {
    server.suspend();
  }

  /** As {@link RunningServer#resume}. */
  boolean resume() {
    try {
      return server.resume();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "the server that a test closed cannot come back: " + e.getMessage(), e);
    }
  }

  @Override
  public Control control() {
    return server.offers().get(ServerControl.class);
  }

  @Override
  public String target() {
    String name = settings.find(CoreSettings.IN_PROCESS);
    return name != null ? name : reachable(requireNonNull(server.addresses().get("grpc")));
  }

  @Override
  public int port() {
    return server.grpcAddress().getPort();
  }

  @Override
  public String httpUrl() {
    String address = server.addresses().get("http");
    if (address == null) {
      throw new IllegalStateException("this server has no HTTP port; call http() on its builder");
    }
    return (server.tls() == null ? "http://" : "https://") + reachable(address);
  }

  @Override
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors) {
    if (settings.isGiven(CoreSettings.IN_PROCESS)) {
      return InProcessChannelBuilder.forName(target()).intercept(interceptors).build();
    }
    Target target =
        Target.parse(target())
            .withMaxMessageSize(settings.get(CoreSettings.MAX_MESSAGE_SIZE).intValue());
    // The channel leads to a port of this very process, so the certificate may bear any name.
    target = server.tls() == null ? target : target.withoutVerification();
    if (identity != null) {
      target = target.withCertificate(identity.certificate(), identity.key());
    } else if (settings.isGiven(CoreSettings.TLS_CLIENT_CA)) {
      throw new IllegalStateException(
          "the server demands a certificate of its clients; give this channel one with mutualTls()");
    }
    return target.openChannel(interceptors);
  }

  @Override
  public void close() {
    server.close();
  }

  /** An address that stands for all of this machine's is none to connect to. */
  private static String reachable(String address) {
    return address.replaceFirst("^(0\\.0\\.0\\.0|\\[[0:]+]):", "127.0.0.1:");
  }
}
