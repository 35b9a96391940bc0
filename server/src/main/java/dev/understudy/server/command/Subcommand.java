package dev.understudy.server.command;

import dev.understudy.input.InvalidInputException;
import java.io.IOException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * One word after {@code understudy}. Commands describe themselves through picocli's model rather
 * than its annotations, so that settings are defined once and start-up needs no reflection.
 */
public interface Subcommand {
  /** The name, help and arguments. */
  CommandSpec spec();

  /**
   * Does the work, and gives the exit code.
   *
   * @throws UsageException to exit with 2
   * @throws InvalidInputException to list problems and exit with 1
   * @throws IOException to print its message and exit with 1
   */
  int run(ParseResult arguments, Terminal terminal) throws IOException, InterruptedException;

  static CommandSpec named(String name, String description) {
    CommandSpec spec = CommandSpec.create().name(name);
    spec.usageMessage()
        .description(description)
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .width(100)
        .longOptionsMaxWidth(28);
    return spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
  }

  /** One flag. */
  static OptionSpec option(Class<?> type, String label, String help, String... names) {
    return OptionSpec.builder(names).type(type).paramLabel(label).description(help).build();
  }
}
