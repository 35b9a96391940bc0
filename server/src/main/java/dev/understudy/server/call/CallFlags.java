package dev.understudy.server.call;

import dev.understudy.call.MetadataValues;
import dev.understudy.client.Client;
import dev.understudy.client.Retry;
import dev.understudy.client.Target;
import dev.understudy.core.Report;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.UsageException;
import io.grpc.Metadata;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** The arguments of {@code understudy call}. */
final class CallFlags {
  /** The client's advice, and the flags with which to follow it. */
  private static final Map<String, String> HINTS =
      Map.of(
          "give the authority that signed it", " (--tls-ca FILE, or --insecure)",
          "give that as the authority", " (--authority NAME)",
          "that it trusts; give one", " (--tls-cert FILE --tls-key FILE)",
          "or give its .proto files", " (--proto PATH)");

  private final ParseResult arguments;

  CallFlags(ParseResult arguments) {
    this.arguments = arguments;
  }

  static CommandSpec addTo(CommandSpec spec) {
    spec.addPositional(
        positional("0", "1", "HOST:PORT", String.class, "The server; grpcs://HOST:PORT for TLS."));
    spec.addPositional(
        positional("1", "1", "METHOD", String.class, "Such as shop.Orders/Get, or just Get."));
    spec.addPositional(
        positional(
            "2..*",
            "0..*",
            "JSON",
            String[].class,
            "The requests, in JSON or YAML; - reads them from standard input."));
    List.of(
            option(String[].class, "'NAME: VALUE'", "Metadata to send.", "-H", "--header"),
            option(
                Path[].class, "PATH", "Take the schema from here, not by reflection.", "--proto"),
            option(Path[].class, "DIR", "A folder that imports start from.", "-I", "--import-root"),
            option(String.class, "TIME", "Give up after this long, such as 5s.", "--deadline"),
            option(int.class, "N", "Try again up to N times while UNAVAILABLE.", "--retries"),
            option(boolean.class, "", "Compress the requests.", "--gzip"),
            option(
                String.class, "SIZE", "The largest reply (default: 16MiB).", "--max-message-size"),
            option(Path.class, "FILE", "Use TLS, trusting these PEM authorities.", "--tls-ca"),
            option(boolean.class, "", "Use TLS, accepting any certificate.", "--insecure"),
            option(Path.class, "FILE", "Show this PEM client certificate.", "--tls-cert"),
            option(Path.class, "FILE", "The PEM key of that certificate.", "--tls-key"),
            option(String.class, "NAME", "The server's name, if not the host.", "--authority"),
            option(boolean.class, "", "Print fields that hold zero or nothing too.", "--defaults"),
            option(boolean.class, "", "Spell fields as the .proto file does.", "--proto-names"),
            option(boolean.class, "", "Show headers, trailers and the status.", "-v", "--verbose"))
        .forEach(spec::addOption);
    return spec;
  }

  static String hint(String description) {
    return HINTS.entrySet().stream()
        .filter(hint -> description.endsWith(hint.getKey()))
        .map(Map.Entry::getValue)
        .findAny()
        .orElse("");
  }

  String method() {
    return arguments.matchedPositionalValue(1, "");
  }

  List<String> requests() {
    return List.of(arguments.matchedPositionalValue(2, new String[0]));
  }

  boolean verbose() {
    return arguments.hasMatchedOption("--verbose");
  }

  MessagePrinter printer(Schema schema) {
    MessagePrinter printer = new MessagePrinter(schema);
    printer = arguments.hasMatchedOption("--defaults") ? printer.withDefaults() : printer;
    return arguments.hasMatchedOption("--proto-names") ? printer.withProtoNames() : printer;
  }

  Client connect(Terminal terminal) {
    Target target = secured(usage(this::target));
    Map<String, List<String>> metadata = usage(this::metadata);
    Retry retry = usage(this::retry);
    String time = value("--deadline");
    Duration deadline = time == null ? null : read(CoreSettings.SHUTDOWN_GRACE, "--deadline", time);
    Schema schema = schema(terminal);
    Client client = schema == null ? Client.connect(target) : Client.connect(target, schema);
    client = client.withMetadata(metadata).withRetry(retry);
    if (arguments.hasMatchedOption("--gzip")) {
      client = client.withOptions(options -> options.withCompression("gzip"));
    }
    return deadline == null ? client : client.withDeadline(deadline);
  }

  private Target target() {
    Target target = Target.parse(arguments.matchedPositionalValue(0, ""));
    String size = value("--max-message-size");
    if (size != null) {
      target =
          target.withMaxMessageSize(
              read(CoreSettings.MAX_MESSAGE_SIZE, "--max-message-size", size).intValue());
    }
    String authority = value("--authority");
    return authority == null ? target : target.withAuthority(authority);
  }

  private Target secured(Target plain) {
    Path authorities = file("--tls-ca");
    Path certificate = file("--tls-cert");
    Path key = file("--tls-key");
    if ((certificate == null) != (key == null)) {
      throw new UsageException("a client certificate needs both --tls-cert and --tls-key");
    }
    Target target = authorities == null ? plain : plain.trusting(authorities);
    target = certificate == null || key == null ? target : target.withCertificate(certificate, key);
    return arguments.hasMatchedOption("--insecure") ? target.withoutVerification() : target;
  }

  private Map<String, List<String>> metadata() {
    Metadata metadata = new Metadata();
    for (String header : arguments.matchedOptionValue("--header", new String[0])) {
      int colon = header.indexOf(':');
      if (colon < 0) {
        throw new UsageException("the header \"" + header + "\" has no value; write 'name: value'");
      }
      MetadataValues.add(
          metadata, header.substring(0, colon).strip(), header.substring(colon + 1).strip());
    }
    return MetadataValues.toMap(metadata);
  }

  private Retry retry() {
    int retries = arguments.matchedOptionValue("--retries", 0);
    if (retries < 0) {
      throw new UsageException("--retries is " + retries + "; use zero or more");
    }
    return Retry.upTo(Math.max(retries, retries + 1));
  }

  private @Nullable Schema schema(Terminal terminal) {
    Path[] paths = arguments.matchedOptionValue("--proto", new Path[0]);
    Path[] roots = arguments.matchedOptionValue("--import-root", new Path[0]);
    if (paths.length == 0) {
      if (roots.length > 0) {
        throw new UsageException("-I is for the imports of --proto; give that too");
      }
      return null;
    }
    SchemaLoader loader = new SchemaLoader().lenient();
    for (Path written : roots) {
      read(CoreSettings.IMPORT_ROOTS, "-I", written.toString())
          .forEach(root -> loader.importRoot(root.prefix(), root.folder()));
    }
    Arrays.stream(paths).forEach(loader::path);
    Problems notes = new Problems();
    try {
      return loader.load(notes);
    } finally {
      Report.notes(notes).forEach(terminal.err()::println);
    }
  }

  private @Nullable String value(String flag) {
    OptionSpec option = arguments.matchedOption(flag);
    return option == null ? null : option.<String>getValue();
  }

  private @Nullable Path file(String flag) {
    OptionSpec option = arguments.matchedOption(flag);
    return option == null ? null : option.<Path>getValue();
  }

  /** Reads a flag's value the way that a setting of the server's is read. */
  private static <T> T read(Setting<T> like, String flag, String text) {
    Node node = new Node.Scalar(Position.of(""), text, Node.Kind.PLAIN);
    return usage(() -> like.parse().parse(node, flag, Path.of("")));
  }

  private static <T> T usage(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private static PositionalParamSpec positional(
      String index, String arity, String label, Class<?> type, String help) {
    return PositionalParamSpec.builder()
        .index(index)
        .arity(arity)
        .required(arity.equals("1"))
        .paramLabel(label)
        .type(type)
        .description(help)
        .build();
  }

  private static OptionSpec option(Class<?> type, String label, String help, String... names) {
    return OptionSpec.builder(names).type(type).paramLabel(label).description(help).build();
  }
}
