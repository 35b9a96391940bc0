package dev.understudy.server;

import dev.understudy.core.Load;
import dev.understudy.core.Loader;
import dev.understudy.core.Report;
import dev.understudy.input.Problems;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.Settings;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy check}. */
final class CheckCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
        Subcommand.named("check", "Load everything and report every problem, starting nothing."),
        SettingFlags.forLoading());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) {
    terminal
        .out()
        .println("ok: " + load(SettingFlags.read(arguments, terminal), terminal).summary());
    return 0;
  }

  /** Loads once, printing the notes. */
  static Load load(Settings settings, Terminal terminal) {
    Problems problems = new Problems();
    try (Loader loader = new Loader(settings, terminal.err()::println, problems)) {
      return loader.load(problems);
    } finally {
      Report.notes(problems).forEach(terminal.err()::println);
    }
  }
}
