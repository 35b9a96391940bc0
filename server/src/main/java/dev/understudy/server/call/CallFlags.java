package dev.understudy.server.call;

import static dev.understudy.server.command.Subcommand.option;

import dev.understudy.client.Client;
import dev.understudy.client.Retry;
import dev.understudy.client.Target;
import dev.understudy.core.Report;
import dev.understudy.input.Problems;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** The arguments of {@code understudy call}. */
final class CallFlags {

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
    ConnectionFlags.addTo(spec, "Give up after this long, such as 5s.");
    List.of(
            option(
                Path[].class, "PATH", "Take the schema from here, not by reflection.", "--proto"),
            option(Path[].class, "DIR", "A folder that imports start from.", "-I", "--import-root"),
            option(int.class, "N", "Try again up to N times while UNAVAILABLE.", "--retries"),
            option(boolean.class, "", "Compress the requests.", "--gzip"),
            option(boolean.class, "", "Print fields that hold zero or nothing too.", "--defaults"),
            option(boolean.class, "", "Spell fields as the .proto file does.", "--proto-names"),
            option(boolean.class, "", "Show headers, trailers and the status.", "-v", "--verbose"))
        .forEach(spec::addOption);
    return spec;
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
    ConnectionFlags connection = new ConnectionFlags(arguments);
    Target target = connection.target(arguments.matchedPositionalValue(0, ""));
    Map<String, List<String>> metadata = connection.metadata();
    Retry retry = ConnectionFlags.usage(this::retry);
    Duration deadline = connection.deadline();
    Schema schema = schema(terminal);
    Client client = schema == null ? Client.connect(target) : Client.connect(target, schema);
    client = client.withMetadata(metadata).withRetry(retry);
    if (arguments.hasMatchedOption("--gzip")) {
      client = client.withOptions(options -> options.withCompression("gzip"));
    }
    return deadline == null ? client : client.withDeadline(deadline);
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
      ConnectionFlags.read(CoreSettings.IMPORT_ROOTS, "-I", written.toString())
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
}
