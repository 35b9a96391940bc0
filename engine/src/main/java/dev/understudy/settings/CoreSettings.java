package dev.understudy.settings;

import static dev.understudy.settings.Setting.duration;
import static dev.understudy.settings.Setting.number;
import static dev.understudy.settings.Setting.path;
import static dev.understudy.settings.Setting.repeated;
import static dev.understudy.settings.Setting.single;
import static dev.understudy.settings.Setting.size;
import static dev.understudy.settings.Setting.text;
import static dev.understudy.settings.Setting.toggle;

import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.Exclusion;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Urls;
import dev.understudy.journal.Journal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The settings that belong to no feature. */
public final class CoreSettings {
  public static final Setting<List<Source>> PATHS =
      repeated(
          "paths",
          "PATH",
          "Protos, descriptor sets, jars, stubs, scripts, folders of those, or grpc://HOST:PORT.",
          Source::parse);
  public static final Setting<List<ImportRoot>> IMPORT_ROOTS =
      repeated(
          "import-root",
          "DIR",
          "A folder that imports start from, or PREFIX=DIR, as with protoc. Inferred if not given.",
          ImportRoot::parse);
  public static final Setting<List<Exclusion>> EXCLUDE =
      repeated(
          "exclude",
          "GLOB",
          "Files or folders to leave out of a folder's search.",
          (node, what, base) -> Nodes.at(node, () -> Exclusion.of(Nodes.asText(node, what), base)));
  public static final Setting<Boolean> STRICT =
      toggle("strict", "Fail on missing imports, clashes and all that would be a warning.");
  public static final Setting<String> HOST =
      single("host", "HOST", "The address to listen on (default: 127.0.0.1).", text(), "127.0.0.1")
          .forServing();
  public static final Setting<Integer> PORT =
      single(
              "port",
              "N",
              "The gRPC port; 0 picks a free one (default: 50051).",
              number(0, 65535),
              50051)
          .forServing();
  public static final Setting<Path> SOCKET =
      single("socket", "PATH", "Also serve gRPC on this Unix socket.", CoreSettings::socket, null)
          .forServing();
  public static final Setting<Boolean> WATCH =
      toggle("watch", "Reload when the files change.").forServing();
  public static final Setting<Long> SEED =
      single(
          "seed",
          "N",
          "Makes random choices the same in every run.",
          (node, what, base) -> Nodes.asLong(node, what, Long.MIN_VALUE, Long.MAX_VALUE),
          null);
  public static final Setting<Path> TLS_CERT =
      single("tls-cert", "FILE", "Serve TLS with this PEM certificate chain.", path(), null)
          .forServing();
  public static final Setting<Path> TLS_KEY =
      single("tls-key", "FILE", "The PEM key of that certificate.", path(), null).forServing();
  public static final Setting<Path> TLS_CLIENT_CA =
      single(
              "tls-client-ca",
              "FILE",
              "Demand client certificates from these PEM authorities.",
              path(),
              null)
          .forServing();
  public static final Setting<Long> MAX_MESSAGE_SIZE =
      single(
              "max-message-size",
              "SIZE",
              "The largest request (default: 16MiB).",
              size(1, Integer.MAX_VALUE),
              (long) GrpcServer.DEFAULT_MAX_MESSAGE_SIZE)
          .forServing();
  public static final Setting<Integer> JOURNAL_CALLS =
      single(
              "journal-calls",
              "N",
              "How many calls the journal keeps (default: 10000).",
              number(0, Integer.MAX_VALUE),
              Journal.DEFAULT_MAX_CALLS)
          .forServing();
  public static final Setting<Long> JOURNAL_SIZE =
      single(
              "journal-size",
              "SIZE",
              "How much memory the journal takes (default: 64MiB).",
              size(0, 1L << 40),
              Journal.defaultMaxBytes())
          .forServing();
  public static final Setting<Duration> SHUTDOWN_GRACE =
      single(
              "shutdown-grace",
              "TIME",
              "How long open calls may run after SIGTERM (default: 10s).",
              duration(),
              Duration.ofSeconds(10))
          .forServing();
  public static final Setting<Boolean> QUIET =
      toggle("quiet", "Log no line for each call.").forServing();

  public static final Setting<Boolean> VERBOSE =
      toggle("verbose", "Log each call's messages, and every file that is passed over.");

  /** A schema that a program has put together, served beside what the paths hold. */
  public static final Setting<GivenSchema> SCHEMA = Setting.inCode("schema", null);

  /** Files that are for one feature alone. */
  public static final Setting<List<FileSelection>> SELECTIONS =
      Setting.inCode("selections", List.of());

  /** The name of an in-process server, which has no gRPC port. */
  public static final Setting<String> IN_PROCESS = Setting.inCode("in-process", null);

  /** Whether servers share their transport's threads, so that each starts sooner. */
  public static final Setting<Boolean> SHARE_THREADS = Setting.inCode("share-threads", false);

  public static final List<Setting<?>> ALL =
      List.of(
          PATHS,
          IMPORT_ROOTS,
          EXCLUDE,
          STRICT,
          SEED,
          HOST,
          PORT,
          SOCKET,
          WATCH,
          TLS_CERT,
          TLS_KEY,
          TLS_CLIENT_CA,
          MAX_MESSAGE_SIZE,
          JOURNAL_CALLS,
          JOURNAL_SIZE,
          SHUTDOWN_GRACE,
          QUIET,
          VERBOSE);

  private CoreSettings() {}

  /** Plugins are told of their socket as an address, so that form is taken too. */
  private static Path socket(Node node, String what, Path base) {
    String text = Urls.socketPath(Nodes.asText(node, what));
    if (text.isEmpty()) {
      throw new InvalidInputException(node.position(), what + " is empty; give a path");
    }
    return path().parse(new Node.Scalar(node.position(), text, Node.Kind.QUOTED), what, base);
  }
}
