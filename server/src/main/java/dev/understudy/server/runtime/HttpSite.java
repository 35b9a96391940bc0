package dev.understudy.server.runtime;

import com.google.common.net.HostAndPort;
import dev.understudy.grpc.Tls;
import dev.understudy.server.admin.AdminAccess;
import dev.understudy.server.admin.AdminApi;
import dev.understudy.server.admin.Dashboard;
import dev.understudy.server.http.Cors;
import dev.understudy.server.http.HttpPort;
import dev.understudy.server.http.Mounts;
import dev.understudy.server.http.Route;
import dev.understudy.server.log.Log;
import dev.understudy.server.metrics.Metrics;
import dev.understudy.server.rpc.Calls;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** What the HTTP port serves. */
final class HttpSite {
  private HttpSite() {}

  /** Opens the port, unless the settings turn it off. */
  static @Nullable HttpPort open(
      RunningServer server, Settings settings, @Nullable Tls tls, Log log) throws IOException {
    if (settings.get(Options.NO_HTTP)) {
      return null;
    }
    // Servers that are started side by side on free gRPC ports must not clash here either.
    boolean anyPort = settings.get(Options.PORT) == 0 && !settings.isGiven(Options.HTTP_PORT);
    int port = anyPort ? 0 : settings.get(Options.HTTP_PORT);
    InetSocketAddress address = new InetSocketAddress(settings.get(Options.HOST), port);
    AdminAccess access = access(address, settings);
    if (access.whyOff() != null) {
      log.print("note: " + access.whyOff());
    }
    return HttpPort.open(address, tls, routes(server, settings, access));
  }

  /** Where a browser on this machine finds the dashboard; null if it is off. */
  static @Nullable String dashboardUrl(int port, Settings settings) {
    String host = settings.get(Options.HOST);
    InetSocketAddress address = new InetSocketAddress(host, port);
    if (access(address, settings).whyOff() != null) {
      return null;
    }
    boolean everywhere = address.getAddress().isAnyLocalAddress();
    return (settings.isGiven(Options.TLS_CERT) ? "https://" : "http://")
        + HostAndPort.fromParts(everywhere ? "localhost" : host, port)
        + Dashboard.ROOT
        + "/";
  }

  private static AdminAccess access(InetSocketAddress address, Settings settings) {
    return new AdminAccess(
        address, settings.get(Options.ADMIN_HOSTS), settings.find(Options.ADMIN_TOKEN));
  }

  private static Route routes(RunningServer server, Settings settings, AdminAccess access) {
    Route calls =
        Route.lazy(
            () ->
                new Cors(
                    settings.get(Options.CORS_ORIGINS),
                    new Calls(
                        server.engine(),
                        settings.get(Options.MAX_MESSAGE_SIZE).intValue(),
                        server.grpcPort())));
    return new Mounts(calls) //
        .under(AdminApi.ROOT, access.guard(Route.lazy(() -> new AdminApi(server.administered()))))
        .under(Dashboard.ROOT, access.withoutToken(Route.readOnly(Route.lazy(Dashboard::new))))
        .at("/metrics", Route.readOnly(Metrics.watching(server.engine())))
        .at("/healthz", Route.readOnly(server.readiness()));
  }
}
