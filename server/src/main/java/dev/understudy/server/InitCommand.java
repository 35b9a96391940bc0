package dev.understudy.server;

import dev.understudy.core.Features;
import dev.understudy.core.Loader;
import dev.understudy.core.Report;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy init}. */
final class InitCommand implements Subcommand {
  private static final Path DEFAULT_FOLDER = Path.of("mocks");

  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
            Subcommand.named("init", "Write starter stubs, and a script with its types."),
            List.of(CoreSettings.PATHS, CoreSettings.IMPORT_ROOTS))
        .addOption(
            OptionSpec.builder("--out")
                .paramLabel("DIR")
                .type(Path.class)
                .description("Where to write (default: mocks). No file is ever overwritten.")
                .build());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    Settings settings = SettingFlags.read(arguments, terminal);
    Problems notes = new Problems();
    Schema schema;
    try (Loader loader = new Loader(settings, terminal.err()::println, notes)) {
      schema = loader.loadSchema(notes);
    } finally {
      Report.notes(notes).forEach(terminal.err()::println);
    }
    if (schema.services().isEmpty()) {
      throw new IOException("the paths hold no service, so there is nothing to write");
    }
    Path folder = arguments.matchedOptionValue("--out", DEFAULT_FOLDER);
    Map<String, String> files = new LinkedHashMap<>();
    Features.all().forEach(feature -> files.putAll(feature.starterFiles(schema)));
    for (Map.Entry<String, String> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      terminal
          .out()
          .println(
              create(path, file.getValue()) ? "wrote " + path : "kept " + path + ", which exists");
    }
    List<String> words = new ArrayList<>();
    settings.get(CoreSettings.IMPORT_ROOTS).forEach(root -> words.add("-I " + root));
    words.addAll(List.of(arguments.matchedPositionalValue(0, new String[] {"PATH..."})));
    words.add(folder.toString());
    terminal.err().println("Serve them with: understudy serve --watch " + String.join(" ", words));
    return 0;
  }

  /** Gives false if the name is taken, even by a link that leads nowhere. */
  private static boolean create(Path file, String text) throws IOException {
    Path folder = file.resolveSibling("");
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
      return true;
    } catch (FileAlreadyExistsException e) {
      if (Files.isDirectory(folder)) {
        return false;
      }
      throw new IOException("cannot write in " + folder + ": it is not a folder", e);
    } catch (AccessDeniedException e) {
      throw new IOException("cannot write " + file + ": permission denied", e);
    }
  }
}
