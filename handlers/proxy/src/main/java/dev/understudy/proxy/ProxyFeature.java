package dev.understudy.proxy;

import dev.understudy.Internal;
import dev.understudy.client.Target;
import dev.understudy.contract.Contracts;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.input.Problems;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import dev.understudy.settings.UsageException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code --proxy} and {@code --record}. */
@Internal
public final class ProxyFeature implements Feature {
  private static final Setting<Target> PROXY =
      Setting.single(
          "proxy",
          "URL",
          "Forward what nothing here answers to grpc://HOST:PORT, grpcs://HOST:PORT or unix:PATH.",
          UpstreamSetting::address,
          null);
  private static final Setting<Path> PROXY_CA =
      Setting.single(
          "proxy-ca",
          "FILE",
          "Trust these PEM authorities for the upstream.",
          Setting.path(),
          null);
  private static final Setting<Path> PROXY_CERT =
      Setting.single(
          "proxy-cert",
          "FILE",
          "Show the upstream this PEM client certificate.",
          Setting.path(),
          null);
  private static final Setting<Path> PROXY_KEY =
      Setting.single("proxy-key", "FILE", "The PEM key of that certificate.", Setting.path(), null);
  private static final Setting<String> PROXY_AUTHORITY =
      Setting.single(
          "proxy-authority", "NAME", "The upstream's name, if not its host.", Setting.text(), null);
  private static final Setting<Boolean> PROXY_INSECURE =
      Setting.toggle("proxy-insecure", "Accept any certificate from the upstream.");
  private static final Setting<Map<String, UpstreamSetting>> UPSTREAMS =
      Setting.inFile("upstreams", UpstreamSetting::byService, Map.of());
  private static final Setting<Path> RECORD =
      Setting.single(
              "record", "DIR", "Write forwarded calls here as stub files.", Setting.path(), null)
          .forServing();
  private static final Setting<List<String>> RECORD_IGNORE =
      Setting.repeated(
              "record-ignore",
              "FIELD",
              "Leave this request field out of a recording's matching.",
              Setting.text())
          .forServing();
  private static final Setting<List<String>> RECORD_REDACT =
      Setting.repeated(
          "record-redact", "FIELD", "Mask this field wherever a recording has it.", Setting.text());
  private static final Setting<Boolean> RECORD_DELAYS =
      Setting.toggle("record-delays", "Keep each reply's timing in recordings.").forServing();

  private static final List<Setting<?>> OF_THE_PROXY =
      List.of(PROXY_CA, PROXY_CERT, PROXY_KEY, PROXY_AUTHORITY, PROXY_INSECURE);

  @Override
  public int order() {
    return 600;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(
        PROXY,
        PROXY_CA,
        PROXY_CERT,
        PROXY_KEY,
        PROXY_AUTHORITY,
        PROXY_INSECURE,
        UPSTREAMS,
        RECORD,
        RECORD_IGNORE,
        RECORD_REDACT,
        RECORD_DELAYS);
  }

  /** This creates the folder of recordings, which may be a PATH too. */
  @Override
  public Part create(Setup setup) {
    Settings settings = setup.settings();
    Proxy.Builder builder = read(settings);
    Path folder = setup.serving() ? settings.find(RECORD) : null;
    RecordingRules rules =
        new RecordingRules(
            settings.get(RECORD_IGNORE), settings.get(RECORD_REDACT), settings.get(RECORD_DELAYS));
    boolean hasRules = !rules.equals(RecordingRules.PLAIN);
    if (hasRules && folder == null && setup.serving()) {
      setup
          .log()
          .print(
              "note: nothing is recorded, so the settings of recording have no effect; give --record");
    }
    Consumer<Load> offer =
        load -> {
          if (hasRules) {
            rules.check(load.schema(), load.problems());
          }
          if (!setup.serving()) {
            load.offers().put(Contracts.Updater.class, new RecordingUpdater(rules));
          }
        };
    if (builder == null) {
      if (folder != null) {
        throw new UsageException(
            "--record needs --proxy; to replay recordings, give their folder as a PATH");
      }
      return new Part() {
        @Override
        public void addTo(Load load) {
          offer.accept(load);
        }
      };
    }
    builder.warnings(warning -> setup.log().event("warnings", () -> "warning: " + warning));
    Proxy proxy = (folder == null ? builder : builder.record(folder).rules(rules)).build();
    return new Part() {
      /** A schema is read from an upstream with the TLS settings that its calls get. */
      @Override
      public @Nullable Target targetOf(URI server) {
        return Stream.concat(
                Stream.ofNullable(forAll(settings)), settings.get(UPSTREAMS).values().stream())
            .filter(setting -> setting.address().toString().equals(hostAndPort(server)))
            .map(UpstreamSetting::target)
            .filter(Target::usesTls)
            .findFirst()
            .orElse(null);
      }

      @Override
      public void addTo(Load load) {
        offer.accept(load);
        proxy.addTo(load.routes());
      }

      @Override
      public void close() {
        proxy.close();
      }
    };
  }

  private static String hostAndPort(URI address) {
    if ("unix".equals(address.getScheme())) {
      return "unix:" + address.getSchemeSpecificPart();
    }
    int usual = "grpcs".equalsIgnoreCase(address.getScheme()) ? 443 : 80;
    return address.getPort() < 0 ? address.getAuthority() + ":" + usual : address.getAuthority();
  }

  private static Proxy.@Nullable Builder read(Settings settings) {
    UpstreamSetting forAll = forAll(settings);
    Map<String, UpstreamSetting> byService = settings.get(UPSTREAMS);
    if (forAll == null && byService.isEmpty()) {
      return null;
    }

    Problems problems = new Problems();
    Proxy.Builder proxy = Proxy.builder();
    if (forAll != null) {
      problems.attempt(() -> proxy.upstream(limited(forAll, settings)));
    }
    byService.forEach(
        (service, upstream) ->
            problems.attempt(() -> proxy.upstream(service, limited(upstream, settings))));
    problems.throwIfAny();
    return proxy;
  }

  /** A target that a program gave may have a limit of its own. */
  private static Target limited(UpstreamSetting upstream, Settings settings) {
    return settings.isGiven(CoreSettings.MAX_MESSAGE_SIZE)
        ? upstream
            .target()
            .withMaxMessageSize(settings.get(CoreSettings.MAX_MESSAGE_SIZE).intValue())
        : upstream.target();
  }

  private static @Nullable UpstreamSetting forAll(Settings settings) {
    Target address = settings.find(PROXY);
    if (address == null) {
      for (Setting<?> setting : OF_THE_PROXY) {
        if (settings.isGiven(setting)) {
          throw new UsageException("--" + setting.name() + " needs --proxy; give that too");
        }
      }
      return null;
    }
    if (settings.isGiven(PROXY_CERT) != settings.isGiven(PROXY_KEY)) {
      throw new UsageException("a client certificate needs both --proxy-cert and --proxy-key");
    }
    return new UpstreamSetting(
        address,
        settings.find(PROXY_CA),
        settings.find(PROXY_CERT),
        settings.find(PROXY_KEY),
        settings.find(PROXY_AUTHORITY),
        settings.get(PROXY_INSECURE));
  }
}
