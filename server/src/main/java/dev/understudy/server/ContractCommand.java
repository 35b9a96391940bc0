package dev.understudy.server;

import static dev.understudy.server.command.Subcommand.option;
import static java.util.Objects.requireNonNullElse;

import dev.understudy.client.Target;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.Contracts;
import dev.understudy.core.Load;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.server.call.ConnectionFlags;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy contract}. */
final class ContractCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    CommandSpec spec =
        Subcommand.named(
                "contract",
                "Check that a real service still answers as the stubs and recordings say.")
            .addOption(
                OptionSpec.builder("--against")
                    .paramLabel("ADDRESS")
                    .type(String.class)
                    .required(true)
                    .description("The service; grpcs://HOST:PORT for TLS.")
                    .build());
    List.of(
            option(
                boolean.class,
                "",
                "Also call methods that may write, and play scenarios and sequences.",
                "--allow-writes"),
            option(boolean.class, "", "Ask only that the same fields are set.", "--shape"),
            option(
                String[].class,
                "FIELD",
                "Leave this field of every reply out, such as items.id.",
                "--ignore"),
            option(boolean.class, "", "Rewrite unedited recordings that have drifted.", "--update"),
            option(Path.class, "FILE", "Write a report in JUnit's XML.", "--junit"))
        .forEach(spec::addOption);
    ConnectionFlags.addTo(spec, "The limit for each call (default: 30s).");
    return SettingFlags.addTo(
        spec,
        SettingFlags.forLoading().stream()
            .filter(setting -> spec.findOption("--" + setting.name()) == null)
            .toList());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    ConnectionFlags connection = new ConnectionFlags(arguments);
    Target target = connection.target(arguments.matchedOptionValue("--against", ""));
    boolean updates = arguments.hasMatchedOption("--update");
    Contracts.Options options =
        new Contracts.Options(
            arguments.hasMatchedOption("--allow-writes"),
            arguments.hasMatchedOption("--shape"),
            List.of(arguments.matchedOptionValue("--ignore", new String[0])),
            connection.metadata(),
            requireNonNullElse(connection.deadline(), Contracts.Options.USUAL_DEADLINE),
            updates);
    OutputFile junit =
        arguments.hasMatchedOption("--junit")
            ? new OutputFile("--junit", arguments.matchedOptionValue("--junit", Path.of("")), false)
            : null;
    Load load = CheckCommand.load(SettingFlags.read(arguments, terminal), terminal);
    ContractReport report = new ContractReport(terminal);
    // grpc-java would log, with a stack trace, failures that are explained here.
    Logger library = Logger.getLogger("io.grpc");
    Level before = library.getLevel();
    library.setLevel(Level.OFF);
    ManagedChannel channel = target.openChannel();
    try {
      List<ContractCheck> checks = load.offers().get(Contracts.class).against(channel, options);
      checks.forEach(check -> report.run(check, checks.size()));
    } catch (StatusRuntimeException e) {
      String why =
          requireNonNullElse(
              target.explain(e.getStatus()), Words.printable(String.valueOf(e.getMessage())));
      String message = "cannot reach the service: " + why + ConnectionFlags.hint(why);
      report.unreachable(message);
      if (junit != null) {
        junit.write(report.toXml());
      }
      throw new IOException(message, e);
    } finally {
      channel.shutdownNow();
      library.setLevel(before);
    }
    if (updates) {
      report.update(load.offers().get(Contracts.Updater.class));
    }
    boolean holds =
        report.print(
            Schema.methodsOf(load.schema().services()).stream().map(Schema::nameOf).toList());
    if (junit != null) {
      junit.write(report.toXml());
    }
    return holds ? 0 : 1;
  }
}
