package dev.understudy.server.load;

import dev.understudy.client.Client;
import dev.understudy.client.Target;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.proxy.Proxy;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.log.Log;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Setting;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.UpstreamSetting;
import dev.understudy.server.settings.UsageException;
import io.grpc.StatusRuntimeException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings of the proxy, taken together. */
public final class ProxySettings {
  private static final List<Setting<?>> OF_THE_PROXY =
      List.of(
          Options.PROXY_CA,
          Options.PROXY_CERT,
          Options.PROXY_KEY,
          Options.PROXY_AUTHORITY,
          Options.PROXY_INSECURE);

  private ProxySettings() {}

  /** A proxy that is only to be checked and listed, and so creates nothing; null if none is set. */
  public static @Nullable Proxy forListing(Settings settings) {
    Proxy.Builder proxy = read(settings);
    return proxy == null ? null : proxy.build();
  }

  /** Call this before loading: it creates the folder of recordings, which may be a PATH too. */
  public static @Nullable Proxy forServing(Settings settings, Log log) {
    Proxy.Builder proxy = read(settings);
    Path folder = settings.find(Options.RECORD);
    if (proxy == null) {
      if (folder != null) {
        throw new UsageException(
            "--record needs --proxy; to replay recordings, give their folder as a PATH");
      }
      return null;
    }
    proxy.warnings(warning -> log.event("warnings", () -> "warning: " + warning));
    return (folder == null ? proxy : proxy.record(folder)).build();
  }

  /** Reads a PATH's schema by reflection, with the TLS settings of the upstream there, if any. */
  static void addSchemaOf(URI address, Settings settings, SchemaLoader loader) {
    Target upstream =
        Stream.concat(
                Stream.ofNullable(forAll(settings)),
                settings.get(Options.UPSTREAMS).values().stream())
            .filter(setting -> setting.address().toString().equals(hostAndPort(address)))
            .map(UpstreamSetting::target)
            .filter(Target::usesTls)
            .findFirst()
            .orElse(null);
    if (upstream == null) {
      loader.reflection(address);
      return;
    }
    try (Client client = Client.connect(upstream)) {
      loader.schema(client.schema());
    } catch (StatusRuntimeException e) {
      throw new InvalidInputException(
          Position.of(address.toString()), String.valueOf(e.getStatus().getDescription()));
    }
  }

  private static String hostAndPort(URI address) {
    int usual = "grpcs".equalsIgnoreCase(address.getScheme()) ? 443 : 80;
    return address.getPort() < 0 ? address.getAuthority() + ":" + usual : address.getAuthority();
  }

  private static Proxy.@Nullable Builder read(Settings settings) {
    UpstreamSetting forAll = forAll(settings);
    Map<String, UpstreamSetting> byService = settings.get(Options.UPSTREAMS);
    if (forAll == null && byService.isEmpty()) {
      return null;
    }
    int limit = settings.get(Options.MAX_MESSAGE_SIZE).intValue();
    Problems problems = new Problems();
    Proxy.Builder proxy = Proxy.builder();
    if (forAll != null) {
      problems.attempt(() -> proxy.upstream(forAll.target().withMaxMessageSize(limit)));
    }
    byService.forEach(
        (service, upstream) ->
            problems.attempt(
                () -> proxy.upstream(service, upstream.target().withMaxMessageSize(limit))));
    problems.throwIfAny();
    return proxy;
  }

  private static @Nullable UpstreamSetting forAll(Settings settings) {
    Target address = settings.find(Options.PROXY);
    if (address == null) {
      for (Setting<?> setting : OF_THE_PROXY) {
        if (settings.isGiven(setting)) {
          throw new UsageException("--" + setting.name() + " needs --proxy; give that too");
        }
      }
      return null;
    }
    if (settings.isGiven(Options.PROXY_CERT) != settings.isGiven(Options.PROXY_KEY)) {
      throw new UsageException("a client certificate needs both --proxy-cert and --proxy-key");
    }
    return new UpstreamSetting(
        address,
        settings.find(Options.PROXY_CA),
        settings.find(Options.PROXY_CERT),
        settings.find(Options.PROXY_KEY),
        settings.find(Options.PROXY_AUTHORITY),
        settings.get(Options.PROXY_INSECURE));
  }
}
