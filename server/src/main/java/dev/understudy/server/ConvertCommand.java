package dev.understudy.server;

import dev.understudy.core.Loader;
import dev.understudy.core.Report;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy convert}. */
final class ConvertCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
            Subcommand.named("convert", "Write GripMock's and WireMock's stubs in our format."),
            SettingFlags.forLoading())
        .addOption(
            OptionSpec.builder("--out")
                .paramLabel("DIR")
                .type(Path.class)
                .required(true)
                .description("Where to write. No file is ever overwritten.")
                .build());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    Settings settings = SettingFlags.read(arguments, terminal);
    Problems problems = new Problems();
    Map<String, String> files;
    try (Loader loader = new Loader(settings, terminal.err()::println, problems)) {
      files = loader.convert(loader.load(problems), problems);
      if (settings.get(CoreSettings.STRICT)) {
        problems.failOnWarnings();
      }
    } finally {
      Report.notes(problems).forEach(terminal.err()::println);
    }
    if (files.isEmpty() && !problems.hasErrors()) {
      throw new IOException(
          "the paths hold no GripMock or WireMock stubs, so there is nothing to convert");
    }
    Path folder = arguments.matchedOptionValue("--out", Path.of(""));
    List<String> taken =
        files.keySet().stream()
            .map(folder::resolve)
            .filter(path -> Files.exists(path, LinkOption.NOFOLLOW_LINKS))
            .map(Path::toString)
            .toList();
    if (!taken.isEmpty()) {
      throw new IOException(
          "nothing is written, as this would overwrite "
              + Words.list(taken, 10)
              + "; give another folder");
    }
    for (Map.Entry<String, String> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      if (!OutputFile.create(path, file.getValue())) {
        throw new IOException(path + " exists, and is kept as it is");
      }
      terminal.out().println("wrote " + path);
    }
    problems.throwIfAny();
    return 0;
  }
}
