package dev.understudy.server.settings;

import static dev.understudy.server.settings.Setting.duration;
import static dev.understudy.server.settings.Setting.number;
import static dev.understudy.server.settings.Setting.path;
import static dev.understudy.server.settings.Setting.repeated;
import static dev.understudy.server.settings.Setting.single;
import static dev.understudy.server.settings.Setting.size;
import static dev.understudy.server.settings.Setting.text;
import static dev.understudy.server.settings.Setting.toggle;

import dev.understudy.client.Target;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.InvalidInputException;
import dev.understudy.journal.Journal;
import dev.understudy.scripts.Scripts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Every setting. A new one needs a constant here, a place in a list, and a row in the docs. */
public final class Options {
  public static final Setting<List<Source>> PATHS =
      repeated(
          "paths",
          "PATH",
          "Protos, descriptor sets, jars, stubs, scripts, folders of those, or grpc://HOST:PORT.",
          Source::parse);
  public static final Setting<List<Path>> IMPORT_ROOTS =
      repeated(
          "import-root",
          "DIR",
          "A folder that imports start from, as with protoc. Inferred if not given.",
          path());

  public static final Setting<List<Path>> PLUGINS =
      repeated("plugin", "JAR", "Java handlers and interceptors, or a library of theirs.", path());
  public static final Setting<Target> PROXY =
      single(
          "proxy",
          "URL",
          "Forward what nothing here answers to grpc://HOST:PORT or grpcs://HOST:PORT.",
          UpstreamSetting::address,
          null);
  public static final Setting<Path> PROXY_CA =
      single("proxy-ca", "FILE", "Trust these PEM authorities for the upstream.", path(), null);
  public static final Setting<Path> PROXY_CERT =
      single("proxy-cert", "FILE", "Show the upstream this PEM client certificate.", path(), null);
  public static final Setting<Path> PROXY_KEY =
      single("proxy-key", "FILE", "The PEM key of that certificate.", path(), null);
  public static final Setting<String> PROXY_AUTHORITY =
      single("proxy-authority", "NAME", "The upstream's name, if not its host.", text(), null);
  public static final Setting<Boolean> PROXY_INSECURE =
      toggle("proxy-insecure", "Accept any certificate from the upstream.");
  public static final Setting<Map<String, UpstreamSetting>> UPSTREAMS =
      new Setting<>(
          "upstreams",
          Setting.Form.FILE_ONLY,
          "",
          "An upstream for each of some services.",
          UpstreamSetting::byService,
          Map.of());
  public static final Setting<Path> RECORD =
      single("record", "DIR", "Write forwarded calls here as stub files.", path(), null);
  public static final Setting<String> HOST =
      single("host", "HOST", "The address to listen on (default: 127.0.0.1).", text(), "127.0.0.1");
  public static final Setting<Integer> PORT =
      single(
          "port",
          "N",
          "The gRPC port; 0 picks a free one (default: 50051).",
          number(0, 65535),
          50051);
  public static final Setting<Integer> HTTP_PORT =
      single(
          "http-port",
          "N",
          "The HTTP port; 0 picks a free one (default: 50080, or 0 with --port 0).",
          number(0, 65535),
          50080);
  public static final Setting<Boolean> NO_HTTP = toggle("no-http", "Open no HTTP port.");
  public static final Setting<List<String>> CORS_ORIGINS =
      repeated(
          "cors-origin",
          "ORIGIN",
          "A web origin that may call, beside localhost; * stands for any text.",
          Setting.origin());
  public static final Setting<String> ADMIN_TOKEN =
      single(
          "admin-token",
          "TOKEN",
          "What the admin API demands. Without one it is off beyond loopback.",
          Setting.token(),
          null);
  public static final Setting<List<String>> ADMIN_HOSTS =
      repeated(
          "admin-host",
          "NAME",
          "A host name by which the admin API is reached, beside localhost.",
          Setting.hostName());
  public static final Setting<Boolean> WATCH = toggle("watch", "Reload when the files change.");
  public static final Setting<Boolean> FAKE =
      toggle("fake", "Make up replies to calls that nothing else answers.");
  public static final Setting<Boolean> CRUD =
      toggle("crud", "Keep records for methods named like Create, Get, List, Update and Delete.");
  public static final Setting<Node> RESOURCES =
      new Setting<>(
          "resources",
          Setting.Form.FILE_ONLY,
          "",
          "Ids, methods and seed records of CRUD resources.",
          (node, what, base) -> node,
          null);
  public static final Setting<Boolean> VALIDATE =
      toggle("validate", "Refuse requests that break their buf.validate rules.");
  public static final Setting<Long> SEED =
      single(
          "seed",
          "N",
          "Makes random choices the same in every run.",
          (node, what, base) -> Nodes.asLong(node, what, Long.MIN_VALUE, Long.MAX_VALUE),
          null);
  public static final Setting<Duration> SCRIPT_TIMEOUT =
      single(
          "script-timeout",
          "TIME",
          "How long a script may run without waiting (default: 5s).",
          (node, what, base) -> {
            Duration limit = duration().parse(node, what, base);
            if (limit.toMillis() < 1) {
              throw new InvalidInputException(
                  node.position(), what + " is too short; use 1ms or more");
            }
            return limit;
          },
          Scripts.DEFAULT_TIMEOUT);
  public static final Setting<Path> TLS_CERT =
      single("tls-cert", "FILE", "Serve TLS with this PEM certificate chain.", path(), null);
  public static final Setting<Path> TLS_KEY =
      single("tls-key", "FILE", "The PEM key of that certificate.", path(), null);
  public static final Setting<Path> TLS_CLIENT_CA =
      single(
          "tls-client-ca",
          "FILE",
          "Demand client certificates from these PEM authorities.",
          path(),
          null);
  public static final Setting<Long> MAX_MESSAGE_SIZE =
      single(
          "max-message-size",
          "SIZE",
          "The largest request (default: 16MiB).",
          size(1, Integer.MAX_VALUE),
          (long) GrpcServer.DEFAULT_MAX_MESSAGE_SIZE);
  public static final Setting<Integer> JOURNAL_CALLS =
      single(
          "journal-calls",
          "N",
          "How many calls the journal keeps (default: 10000).",
          number(0, Integer.MAX_VALUE),
          Journal.DEFAULT_MAX_CALLS);
  public static final Setting<Long> JOURNAL_SIZE =
      single(
          "journal-size",
          "SIZE",
          "How much memory the journal takes (default: 64MiB).",
          size(0, 1L << 40),
          Journal.defaultMaxBytes());
  public static final Setting<RedisAddress> STATE =
      single(
          "state",
          "URL",
          "Share stubs, state and calls with other replicas, at redis://HOST.",
          RedisAddress::parse,
          null);
  public static final Setting<Duration> SHUTDOWN_GRACE =
      single(
          "shutdown-grace",
          "TIME",
          "How long open calls may run after SIGTERM (default: 10s).",
          duration(),
          Duration.ofSeconds(10));
  public static final Setting<Boolean> QUIET = toggle("quiet", "Log no line for each call.");

  /** What to load and who answers: the settings of {@code check} and {@code describe} too. */
  public static final List<Setting<?>> LOADING =
      List.of(
          PATHS, //
          IMPORT_ROOTS,
          SCRIPT_TIMEOUT,
          PLUGINS,
          FAKE,
          CRUD,
          RESOURCES,
          VALIDATE,
          PROXY,
          PROXY_CA,
          PROXY_CERT,
          PROXY_KEY,
          PROXY_AUTHORITY,
          PROXY_INSECURE,
          UPSTREAMS,
          SEED);

  /** The settings of {@code serve} alone. */
  public static final List<Setting<?>> SERVING =
      List.of(
          HOST, //
          PORT,
          HTTP_PORT,
          NO_HTTP,
          CORS_ORIGINS,
          ADMIN_TOKEN,
          ADMIN_HOSTS,
          WATCH,
          RECORD,
          TLS_CERT,
          TLS_KEY,
          TLS_CLIENT_CA,
          MAX_MESSAGE_SIZE,
          JOURNAL_CALLS,
          JOURNAL_SIZE,
          STATE,
          SHUTDOWN_GRACE,
          QUIET);

  public static final List<Setting<?>> ALL =
      Stream.concat(LOADING.stream(), SERVING.stream()).toList();

  private Options() {}
}
