package dev.understudy.server;

import dev.understudy.core.Features;
import dev.understudy.core.Loader;
import dev.understudy.core.Report;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import dev.understudy.settings.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy init}. */
final class InitCommand implements Subcommand {
  private static final Path DEFAULT_FOLDER = Path.of("mocks");

  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
            Subcommand.named("init", "Write starter stubs, and a script with its types."),
            List.of(CoreSettings.PATHS, CoreSettings.IMPORT_ROOTS, CoreSettings.EXCLUDE))
        .addOption(
            Subcommand.option(
                Path.class,
                "DIR",
                "Where to write (default: mocks). No file is ever overwritten.",
                "--out"));
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    Settings settings = SettingFlags.read(arguments, terminal);
    Problems notes = new Problems();
    Schema schema;
    boolean answered;
    try (Loader loader = new Loader(settings, text -> {}, notes)) {
      schema = loader.loadSchema(notes);
      answered = !notes.hasErrors() && answersAny(loader);
    } finally {
      Report.notes(notes).forEach(terminal.err()::println);
    }
    if (schema.services().isEmpty()) {
      throw new IOException("the paths hold no service, so there is nothing to write");
    }
    Path folder = arguments.matchedOptionValue("--out", DEFAULT_FOLDER);
    Map<String, String> files = new LinkedHashMap<>();
    Features.all().forEach(feature -> files.putAll(feature.starterFiles(schema)));

    List<Path> written = new ArrayList<>();
    for (Map.Entry<String, String> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      if (OutputFile.create(path, file.getValue())) {
        written.add(path);
      } else {
        terminal.out().println("kept " + path + ", which exists");
      }
    }
    List<Problem> clashes = answered ? problemsWith(folder, settings) : List.of();
    for (Path path : written) {
      if (clashes.stream().anyMatch(problem -> problem.toString().contains(path.toString()))) {
        Files.delete(path);
        terminal.out().println("left out " + path + ", as you have handlers of your own");
      } else {
        terminal.out().println("wrote " + path);
      }
    }
    terminal
        .err()
        .println("Serve them with: " + CommandToTry.line(serve(arguments, settings, folder)));
    return 0;
  }

  private static boolean answersAny(Loader loader) {
    try {
      Routes routes = loader.load(new Problems()).routes().build();
      return MethodTable.methods(routes).stream()
          .anyMatch(method -> !routes.describe(method).isEmpty());
    } catch (InvalidInputException e) {
      // Serving will say what is wrong, which has nothing to do with the new files.
      return false;
    }
  }

  private static List<Problem> problemsWith(Path folder, Settings settings) {
    Settings both = new Settings(Features.settings());
    both.give(
        CoreSettings.PATHS,
        Stream.concat(
                settings.get(CoreSettings.PATHS).stream(),
                Stream.<Source>of(new Source.Local(folder)))
            .toList());
    both.give(CoreSettings.IMPORT_ROOTS, settings.get(CoreSettings.IMPORT_ROOTS));
    both.give(CoreSettings.EXCLUDE, settings.get(CoreSettings.EXCLUDE));
    Problems problems = new Problems();
    try (Loader loader = new Loader(both, text -> {}, problems)) {
      problems.attempt(() -> loader.load(problems));
    }
    return problems.errors();
  }

  private static List<String> serve(ParseResult arguments, Settings settings, Path folder) {
    List<String> words = new ArrayList<>(List.of("serve", "--watch"));
    for (String flag : List.of("-I", "--exclude")) {
      Stream.of(arguments.matchedOptionValue(flag, new String[0]))
          .forEach(value -> words.addAll(List.of(flag, value)));
    }
    Path config = settings.file();
    if (config != null) {
      words.addAll(List.of("--config", config.toString()));
    }
    for (Source source : settings.get(CoreSettings.PATHS)) {
      words.add(
          source instanceof Source.Local local
              ? asArgument(local.path())
              : ((Source.Remote) source).address().toString());
    }
    // Also when a path holds it, as a search may pass over the folder.
    words.add(asArgument(folder));
    return words;
  }

  private static String asArgument(Path path) {
    String text = path.toString();
    return text.isEmpty() ? "." : text.startsWith("-") ? "./" + text : text;
  }
}
