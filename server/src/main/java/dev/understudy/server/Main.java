package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.Features;
import dev.understudy.core.Report;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Suggestions;
import dev.understudy.server.call.CallCommand;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.Artifacts;
import dev.understudy.settings.UsageException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code understudy} command. It exits with 0, with 1 for bad input, or 2 for bad usage. */
public final class Main {
  private static final List<Subcommand> COMMANDS =
      List.of(
          new ServeCommand(), //
          new CallCommand(),
          new CheckCommand(),
          new InitCommand(),
          new ConvertCommand(),
          new ContractCommand(),
          new DescribeCommand(),
          new CompletionCommand());

  private Main() {}

  /** Runs one command and exits. */
  public static void main(String[] args) {
    tuneLibraries();
    System.exit(
        run(
            args,
            new Terminal(
                System.in, utf8(FileDescriptor.out), utf8(FileDescriptor.err), System.getenv())));
  }

  /** Sets what the libraries read as they load, unless the user has. */
  public static void tuneLibraries() {
    Properties properties = System.getProperties();
    // picocli would otherwise probe for converters of types that no option here has.
    properties.putIfAbsent("picocli.converters.excludes", "java.sql.*,java.time.*");
    // The search for leaked buffers slows every call, and the flight recorder's events the first.
    properties.putIfAbsent("io.grpc.netty.shaded.io.netty.leakDetection.level", "disabled");
    properties.putIfAbsent("io.grpc.netty.shaded.io.netty.jfr.enabled", "false");
    // Else a few small buffers in each thread's cache keep all that a burst of large requests took.
    properties.putIfAbsent(
        "io.grpc.netty.shaded.io.netty.allocator.cacheTrimIntervalMillis", "2000");
  }

  static int run(String[] args, Terminal terminal) {
    PrintStream err = terminal.err();
    try {
      return dispatch(args, terminal);
    } catch (ParameterException e) {
      err.println("understudy: " + explain(e));
      err.println("See `" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
      return 2;
    } catch (UsageException e) {
      err.println("understudy: " + e.getMessage());
      return 2;
    } catch (InvalidInputException e) {
      err.println(Report.errors(e));
      return 1;
    } catch (IOException e) {
      err.println("understudy: " + e.getMessage());
      return 1;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return 1;
    }
  }

  private static int dispatch(String[] args, Terminal terminal)
      throws IOException, InterruptedException {
    CommandSpec root =
        Subcommand.named(
            "understudy", "Stands in for any gRPC service, from its .proto files alone.");
    root.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    Map<String, Subcommand> byName = new HashMap<>();
    for (Subcommand command : COMMANDS) {
      CommandSpec spec = command.spec();
      byName.put(spec.name(), command);
      root.addSubcommand(spec.name(), spec);
    }
    CommandLine line =
        new CommandLine(root)
            .setExpandAtFiles(false)
            .setOverwrittenOptionsAllowed(true)
            .setSeparator("=");
    ParseResult arguments = line.parseArgs(args);
    ParseResult chosen = arguments.hasSubcommand() ? arguments.subcommand() : arguments;
    if (arguments.isVersionHelpRequested()) {
      terminal
          .out()
          .println(
              "understudy "
                  + Objects.requireNonNullElse(
                      Main.class.getPackage().getImplementationVersion(), "(not packaged)"));
      return 0;
    }
    if (arguments.isUsageHelpRequested() || chosen.isUsageHelpRequested()) {
      terminal.out().print(chosen.commandSpec().commandLine().getUsageMessage(Ansi.OFF));
      return 0;
    }
    if (!arguments.hasSubcommand()) {
      terminal.err().print(line.getUsageMessage(Ansi.OFF));
      return 2;
    }
    return requireNonNull(byName.get(chosen.commandSpec().name())).run(chosen, terminal);
  }

  private static String explain(ParameterException e) {
    if (!(e instanceof UnmatchedArgumentException unmatched)
        || unmatched.getUnmatched().isEmpty()) {
      return String.valueOf(e.getMessage());
    }
    String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
    CommandSpec spec = e.getCommandLine().getCommandSpec();
    String name = word.replaceFirst("^--", "");
    String missing = Features.hasSetting(name) ? null : Artifacts.missing(word, name);
    if (missing != null && word.startsWith("--")) {
      return missing;
    }
    if (word.startsWith("-")) {
      // Any one letter is a single slip away from any other.
      return "no option "
          + word
          + (word.length() > 2 ? Suggestions.didYouMean(word, spec.optionsMap().keySet()) : "");
    }
    return spec.subcommands().isEmpty()
        ? "\"" + word + "\" is one argument too many"
        : "no command \""
            + word
            + "\""
            + Suggestions.didYouMeanOrList(word, spec.subcommands().keySet());
  }

  /** Java 17 would write in the locale's encoding, and turn what that lacks into question marks. */
  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new FileOutputStream(stream), true, StandardCharsets.UTF_8);
  }
}
