package dev.understudy.testkit;

import dev.understudy.binding.JavaFeature;
import dev.understudy.binding.JavaHandlers;
import dev.understudy.client.Target;
import dev.understudy.core.Features;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.settings.Artifacts;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.FileSelection;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a builder has been told, which becomes the settings of each server that it starts. */
final class ServerPlan {
  /** A test's server must not clash with another, nor with the one that the file is for. */
  private static final Set<String> PORTS = Set.of("port", "http-port", "no-http", "socket");

  private static final Position NOWHERE = Position.of("");

  final SchemaSources schema = new SchemaSources();
  final List<FileSelection> selections = new ArrayList<>();
  final JavaHandlers handlers = new JavaHandlers();
  @Nullable Path config;
  boolean inProcess;
  Embedded.@Nullable ClientCertificate identity;

  // By the name of a setting, so that the last call of a builder's method counts.
  private final Map<String, Consumer<Settings>> given = new LinkedHashMap<>();
  private final Map<String, Node.Entry> upstreams = new LinkedHashMap<>();

  <T> void set(Setting<T> setting, T value) {
    given.put(setting.name(), settings -> settings.give(setting, value));
  }

  /** Sets a feature's setting, which is known only by name here, as its module may be absent. */
  void set(String builderMethod, String setting, Object value) {
    require(builderMethod, setting);
    Node node = value instanceof Target ? new Node.Value(NOWHERE, value) : Nodes.from(value);
    given.put(setting, settings -> settings.give(setting, node));
  }

  void unset(String setting) {
    given.remove(setting);
  }

  void addUpstream(String service, Target target) {
    upstreams.put(
        service,
        new Node.Entry(
            new Node.Scalar(NOWHERE, service, Node.Kind.QUOTED), new Node.Value(NOWHERE, target)));
    set("proxy", "upstreams", new Node.Mapping(NOWHERE, List.copyOf(upstreams.values())));
  }

  /**
   * Throws IllegalStateException, naming the artifact, unless a feature has a setting or extension.
   */
  static void require(String builderMethod, String key) {
    if (!Features.extensions().contains(key) && !Features.hasSetting(key)) {
      throw new IllegalStateException(Artifacts.missing(builderMethod + "()", key));
    }
  }

  Embedded start() {
    return new Embedded(settings(), identity);
  }

  Settings settings() {
    Settings settings = new Settings(Features.settings());
    given.values().forEach(step -> step.accept(settings));
    if (config != null) {
      Problems problems = new Problems();
      settings.read(config, PORTS, problems);
      problems.throwIfAny();
    }
    settings.give(CoreSettings.SCHEMA, schema);
    settings.give(CoreSettings.SELECTIONS, List.copyOf(selections));
    settings.give(JavaFeature.HANDLERS, handlers);
    settings.give(CoreSettings.PORT, 0);
    settings.give(CoreSettings.QUIET, true);
    settings.give(CoreSettings.SHARE_THREADS, true);
    if (!given.containsKey("http-port") && Features.hasSetting("no-http")) {
      settings.give("no-http", Nodes.from(true));
    }
    checkConflicts(settings);
    if (inProcess) {
      settings.give(
          CoreSettings.IN_PROCESS,
          "understudy-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    }
    return settings;
  }

  /** The core would refuse most of these too, but in the words of the command line. */
  private void checkConflicts(Settings settings) {
    boolean tls = settings.isGiven(CoreSettings.TLS_CERT);
    if (identity != null && !tls) {
      throw new IllegalStateException(
          "mutualTls() needs the server's own certificate; call tls() too");
    }
    boolean port = settings.get(CoreSettings.PORT) != 0;
    boolean host =
        given.containsKey("host")
            && !settings.get(CoreSettings.HOST).equals(CoreSettings.HOST.fallback());
    if (inProcess && (tls || port || host)) {
      throw new IllegalStateException(
          "inProcess() cannot go with "
              + (tls ? "tls()" : port ? "port()" : "host()")
              + "; remove one");
    }
    if (config == null
        && given.containsKey("record")
        && !given.containsKey("proxy")
        && upstreams.isEmpty()) {
      throw new IllegalStateException(
          "record() needs proxy(); to replay recordings, give their folder to stubs()");
    }
  }
}
