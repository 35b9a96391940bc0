package dev.understudy.server;

import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import picocli.AutoComplete;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy completion}. */
final class CompletionCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return Subcommand.named(
        "completion", "Print tab completion for bash or zsh: source <(understudy completion)");
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) {
    terminal
        .out()
        .print(AutoComplete.bash("understudy", arguments.commandSpec().root().commandLine()));
    return 0;
  }
}
