package dev.understudy.server.site;

import com.google.common.net.HostAndPort;
import dev.understudy.Lazy;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.RunningServer;
import dev.understudy.core.Setup;
import dev.understudy.input.Position;
import dev.understudy.server.admin.AdminAccess;
import dev.understudy.server.admin.AdminApi;
import dev.understudy.server.admin.Administered;
import dev.understudy.server.admin.Dashboard;
import dev.understudy.server.http.Cors;
import dev.understudy.server.http.HttpPort;
import dev.understudy.server.http.Mounts;
import dev.understudy.server.http.Route;
import dev.understudy.server.metrics.Metrics;
import dev.understudy.server.metrics.Readiness;
import dev.understudy.server.rest.RestRoutes;
import dev.understudy.server.rpc.Calls;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import dev.understudy.stubs.control.GuestApi;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The HTTP port: gRPC-Web, Connect and REST, the admin API, the dashboard and metrics. */
public final class HttpFeature implements Feature {
  @Override
  public int order() {
    return 900;
  }

  @Override
  public List<Setting<?>> settings() {
    return HttpSettings.ALL;
  }

  @Override
  public @Nullable Part create(Setup setup) {
    return setup.serving() && setup.settings().get(HttpSettings.OFF) ? null : new Port(setup);
  }

  private static final class Port implements Part {
    private final Setup setup;
    private final Settings settings;
    private @Nullable HttpPort port;

    Port(Setup setup) {
      this.setup = setup;
      this.settings = setup.settings();
    }

    /** A server reads the REST rules only when a request needs them, to start sooner. */
    @Override
    public void addTo(Load load) {
      if (!setup.serving()) {
        RestRoutes.of(
            load.schema(),
            load.schema().services(),
            note -> load.problems().note(Position.of(""), note));
      }
    }

    @Override
    public void listen(RunningServer server) throws IOException {
      String host = settings.get(CoreSettings.HOST);
      // Servers that are started side by side on free gRPC ports must not clash here either.
      boolean anyPort =
          settings.get(CoreSettings.PORT) == 0 && !settings.isGiven(HttpSettings.PORT);
      InetSocketAddress address =
          new InetSocketAddress(host, anyPort ? 0 : settings.get(HttpSettings.PORT));
      AdminAccess access =
          new AdminAccess(
              address,
              settings.get(HttpSettings.ADMIN_HOSTS),
              settings.find(HttpSettings.ADMIN_TOKEN));
      if (access.whyOff() != null) {
        setup.log().print("note: " + access.whyOff());
      }
      port =
          HttpPort.open(
              address, server.tls(), routes(server, access), server.engine()::busyClients);
      server.listensOn("http", port.port());
      if (access.whyOff() == null) {
        server
            .hints()
            .add(
                "Dashboard: "
                    + (server.tls() != null ? "https://" : "http://")
                    + HostAndPort.fromParts(
                        address.getAddress().isAnyLocalAddress() ? "localhost" : host, port.port())
                    + Dashboard.ROOT
                    + "/");
      }
    }

    @Override
    public boolean drain(Duration limit) throws InterruptedException {
      return port == null || port.awaitResponses(limit);
    }

    @Override
    public void close() {
      if (port != null) {
        port.close();
      }
    }

    private Route routes(RunningServer server, AdminAccess access) {
      int grpcPort = settings.isGiven(CoreSettings.IN_PROCESS) ? 0 : server.grpcAddress().getPort();
      int maxMessageSize = settings.get(CoreSettings.MAX_MESSAGE_SIZE).intValue();
      Supplier<Calls> protocols =
          new Lazy<>(() -> new Calls(server.engine(), maxMessageSize, grpcPort));
      Route calls =
          Route.lazy(
              () ->
                  new Cors(
                      settings.get(HttpSettings.CORS_ORIGINS), access::isOwnPage, protocols.get()));
      Route admin = Route.lazy(() -> new AdminApi(new Administered(server, grpcPort)));
      Route guarded = access.guard(admin);
      GuestApi guest = server.offers().find(GuestApi.class);
      return new Mounts(calls)
          .where(
              path -> guest != null && guest.has(path) && !protocols.get().hasRuleFor(path),
              (request, response) ->
                  (guest != null && guest.isProbe(request.path()) ? admin : guarded)
                      .handle(request, response))
          .under(AdminApi.ROOT, guarded)
          .under(Dashboard.ROOT, access.withoutToken(Route.readOnly(Route.lazy(Dashboard::new))))
          .at("/metrics", Route.readOnly(Metrics.watching(server.engine())))
          .at("/healthz", Route.readOnly(new Readiness(server::troubles)));
    }
  }
}
