package dev.understudy.server;

import dev.understudy.input.Problems;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.server.load.Loader;
import dev.understudy.server.load.MethodTable;
import dev.understudy.server.load.ProxySettings;
import dev.understudy.server.load.Report;
import dev.understudy.server.rest.RestRoutes;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy check}. */
final class CheckCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
        Subcommand.named("check", "Load everything and report every problem, starting nothing."),
        Options.LOADING);
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) {
    Loader.Loaded loaded = load(SettingFlags.read(arguments, terminal), terminal);
    RestRoutes.of(loaded.routes().schema(), note -> terminal.err().println("note: " + note));
    terminal.out().println("ok: " + MethodTable.summary(loaded));
    return 0;
  }

  /** Loads once, printing the notes. */
  static Loader.Loaded load(Settings settings, Terminal terminal) {
    Problems problems = new Problems();
    try (Loader loader = new Loader(settings, terminal.err()::println)) {
      loader.forwardTo(problems.attempt(() -> ProxySettings.forListing(settings)));
      return loader.load(problems);
    } finally {
      Report.notes(problems).forEach(terminal.err()::println);
    }
  }
}
