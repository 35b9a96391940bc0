package dev.understudy.server.call;

import static dev.understudy.server.command.Subcommand.option;

import dev.understudy.call.MetadataValues;
import dev.understudy.client.Target;
import dev.understudy.document.Node;
import dev.understudy.input.Position;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.UsageException;
import io.grpc.Metadata;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * How a command reaches a server: TLS, metadata and a deadline. Methods throw {@link
 * UsageException}.
 */
public final class ConnectionFlags {
  /** The client's advice, and the flags with which to follow it. */
  private static final Map<String, String> HINTS =
      Map.of(
          "give the authority that signed it",
          " (--tls-ca FILE, or --insecure)",
          "give that as the authority",
          " (--authority NAME)",
          "that it trusts; give one",
          " (--tls-cert FILE --tls-key FILE)",
          "or give its .proto files",
          " (--proto PATH)");

  private final ParseResult arguments;

  /** Reads what {@link #addTo} declared. */
  public ConnectionFlags(ParseResult arguments) {
    this.arguments = arguments;
  }

  /** Declares the flags. */
  public static void addTo(CommandSpec spec, String deadlineHelp) {
    List.of(
            option(String[].class, "'NAME: VALUE'", "Metadata to send.", "-H", "--header"),
            option(String.class, "TIME", deadlineHelp, "--deadline"),
            option(
                String.class, "SIZE", "The largest reply (default: 16MiB).", "--max-message-size"),
            option(Path.class, "FILE", "Use TLS, trusting these PEM authorities.", "--tls-ca"),
            option(boolean.class, "", "Use TLS, accepting any certificate.", "--insecure"),
            option(Path.class, "FILE", "Show this PEM client certificate.", "--tls-cert"),
            option(Path.class, "FILE", "The PEM key of that certificate.", "--tls-key"),
            option(String.class, "NAME", "The server's name, if not the host.", "--authority"))
        .forEach(spec::addOption);
  }

  /** The flag that mends a failure to connect, in brackets, or nothing. */
  public static String hint(String description) {
    return HINTS.entrySet().stream()
        .filter(hint -> description.endsWith(hint.getKey()))
        .map(Map.Entry::getValue)
        .findAny()
        .orElse("");
  }

  /** The server at an address. */
  public Target target(String address) {
    Target target = usage(() -> Target.parse(address));
    String size = value("--max-message-size", String.class);
    target =
        size == null
            ? target
            : target.withMaxMessageSize(
                read(CoreSettings.MAX_MESSAGE_SIZE, "--max-message-size", size).intValue());
    String authority = value("--authority", String.class);
    target = authority == null ? target : target.withAuthority(authority);
    Path authorities = value("--tls-ca", Path.class);
    Path certificate = value("--tls-cert", Path.class);
    Path key = value("--tls-key", Path.class);
    if ((certificate == null) != (key == null)) {
      throw new UsageException("a client certificate needs both --tls-cert and --tls-key");
    }
    target = authorities == null ? target : target.trusting(authorities);
    target = certificate == null || key == null ? target : target.withCertificate(certificate, key);
    return arguments.hasMatchedOption("--insecure") ? target.withoutVerification() : target;
  }

  /** What {@code -H} gives. */
  public Map<String, List<String>> metadata() {
    return usage(
        () -> {
          Metadata metadata = new Metadata();
          for (String header : arguments.matchedOptionValue("--header", new String[0])) {
            int colon = header.indexOf(':');
            if (colon < 0) {
              throw new UsageException(
                  "the header \"" + header + "\" has no value; write 'name: value'");
            }
            MetadataValues.add(
                metadata, header.substring(0, colon).strip(), header.substring(colon + 1).strip());
          }
          return MetadataValues.toMap(metadata);
        });
  }

  /** Null if none is given. */
  public @Nullable Duration deadline() {
    String time = value("--deadline", String.class);
    return time == null ? null : read(CoreSettings.SHUTDOWN_GRACE, "--deadline", time);
  }

  private <T> @Nullable T value(String flag, Class<T> type) {
    OptionSpec option = arguments.matchedOption(flag);
    return option == null ? null : type.cast(option.getValue());
  }

  /** Reads a flag's value the way that a setting of the server's is read. */
  static <T> T read(Setting<T> like, String flag, String text) {
    Node node = new Node.Scalar(Position.of(""), text, Node.Kind.PLAIN);
    return usage(() -> like.parse().parse(node, flag, Path.of("")));
  }

  static <T> T usage(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
