package dev.understudy.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.HostAndPort;
import dev.understudy.client.Target;
import dev.understudy.stubs.control.Control;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import java.util.List;

/** A server in another process. */
final class Remote implements ServerLink {
  private final AdminClient admin;
  private final Control control;
  private final Target grpc;

  Remote(String url, ConnectOptions options) {
    admin = new AdminClient(url, options);
    control = new RemoteControl(admin);
    JsonNode health = admin.get("/health");
    if (!health.has("grpcPort")) {
      throw new IllegalStateException(
          admin.root + " does not answer as Understudy does; check the URL");
    }
    String scheme = health.path("tls").asBoolean() ? "grpcs://" : "grpc://";
    grpc =
        options.grpc != null
            ? options.grpc
            : Target.parse(scheme + admin.root.getHost() + ":" + health.path("grpcPort").asInt());
  }

  @Override
  public Control control() {
    return control;
  }

  @Override
  public String target() {
    return grpc.toString();
  }

  @Override
  public int port() {
    return HostAndPort.fromString(target()).getPort();
  }

  @Override
  public String httpUrl() {
    return admin.root.toString().replaceFirst("/__admin/api$", "");
  }

  @Override
  public ManagedChannel openChannel(List<ClientInterceptor> interceptors) {
    return grpc.openChannel(interceptors);
  }

  /** The server goes on, with what was added to its shared scope. */
  @Override
  public void close() {}
}
