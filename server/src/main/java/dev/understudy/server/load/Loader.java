package dev.understudy.server.load;

import dev.understudy.binding.JavaHandlers;
import dev.understudy.engine.Engine;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.proxy.Proxy;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.scripts.Scripts;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.Source;
import dev.understudy.stubs.StubFile;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.StubSet;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the files that the settings name into routes. Loading changes nothing that is running. */
public final class Loader implements AutoCloseable {
  private final Settings settings;
  private final StubLibrary stubs;
  private final Fakes fakes;
  private final ScriptVersions scripts;
  private final SchemaOverlay overlay = new SchemaOverlay();

  // Parsing a large schema takes seconds, so it is reused while only stubs or scripts change.
  private @Nullable Schema schema;
  private @Nullable JavaHandlers plugins;
  private @Nullable Proxy proxy;
  private FileStamps schemaFiles = FileStamps.ofSchema();
  private FileStamps otherFiles = FileStamps.ofHandlers();
  private FileStamps scriptFiles = FileStamps.ofHandlers();

  /** A loader for these settings, with no stubs added yet. The log takes what scripts print. */
  public Loader(Settings settings, Consumer<String> log) {
    this.scripts = new ScriptVersions(settings, log);
    this.settings = settings;
    Long seed = settings.find(Options.SEED);
    this.stubs = seed == null ? new StubLibrary() : new StubLibrary(seed);
    this.fakes = new Fakes(settings, stubs);
  }

  /** Makes each load forward to a proxy, which stays the caller's to close. */
  public synchronized void forwardTo(@Nullable Proxy proxy) {
    this.proxy = proxy;
  }

  /** What one load gave. */
  public record Loaded(Routes routes, StubSet stubs) {}

  /** The stubs that outlive each load. */
  public StubLibrary stubs() {
    return stubs;
  }

  /**
   * Reads everything.
   *
   * @param problems gets the notes, whether or not the load succeeds
   * @throws InvalidInputException with every problem found
   */
  public Loaded load(Problems problems) {
    return load(Map.of(), problems);
  }

  /** The same, with {@code .proto} texts by name on top of the files. */
  synchronized Loaded load(Map<String, String> texts, Problems problems) {
    otherFiles = FileStamps.ofHandlers();
    scriptFiles = FileStamps.ofHandlers();
    List<InputFiles.Entry> files = findFiles(problems);
    Schema loaded = problems.attempt(() -> overlay.apply(loadSchema(problems), texts, problems));
    if (loaded == null) {
      scripts.check(files, problems);
      StubFile.readAll(files, problems).forEach(file -> file.checkSyntax(problems));
      throw new InvalidInputException(problems.errors());
    }
    Scripts loadedScripts = scripts.load(loaded, files, problems);
    scriptFiles = scripts.filesRead();
    StubSet stubSet =
        stubs.load(loaded, StubFile.readAll(withoutScriptData(files), problems), problems);
    Routes.Builder routes = Routes.builder(loaded).first(stubSet);
    problems.attempt(() -> addPlugins(routes));
    loadedScripts.addTo(routes, problems);
    fakes.addValidation(routes, stubSet, problems);
    fakes.addCrud(routes, problems);
    problems.attempt(() -> addProxy(routes));
    fakes.addFakeData(routes);
    if (problems.hasErrors()) {
      scripts.discard();
    }
    problems.throwIfAny();
    return new Loaded(routes.build(), stubSet);
  }

  /** Says that an engine now has the routes of the last load, so older scripts can go. */
  public void servedBy(Engine engine) {
    scripts.activate(engine);
  }

  /** Says that the last load will not be served, so any scripts that it started can stop. */
  void discard() {
    scripts.discard();
  }

  /** Stops the scripts. */
  @Override
  public void close() {
    scripts.close();
  }

  boolean isWatching() {
    return settings.get(Options.WATCH);
  }

  /** How the files that the last load read, or looked for, stand now; null if none has changed. */
  synchronized @Nullable Object changes() {
    return schemaFiles.changed() || otherFiles.changed() || scriptFiles.changed()
        ? List.of(schemaFiles.now(), otherFiles.now(), scriptFiles.now())
        : null;
  }

  /** The files under all the paths, each once however many paths lead to it. */
  private List<InputFiles.Entry> findFiles(Problems problems) {
    List<InputFiles.Entry> files = new ArrayList<>();
    for (Source source : settings.get(Options.PATHS)) {
      if (source instanceof Source.Local local) {
        watch(otherFiles, local.path());
        files.addAll(InputFiles.under(local.path(), problems));
      }
    }
    Path config = settings.file();
    if (config != null) {
      Path own = InputFiles.identity(config);
      files.removeIf(entry -> InputFiles.identity(entry.path()).equals(own));
    }
    return InputFiles.distinct(files);
  }

  /** A JSON file that a script imports is data, whatever its keys look like. */
  private List<InputFiles.Entry> withoutScriptData(List<InputFiles.Entry> files) {
    Set<Path> imported = scriptFiles.paths();
    return files.stream()
        .filter(file -> imported.isEmpty() || !imported.contains(InputFiles.identity(file.path())))
        .toList();
  }

  /** Reads the schema alone. Throws {@link InvalidInputException}. */
  public synchronized Schema loadSchema(Problems notes) {
    if (schema != null && !schemaFiles.changed()) {
      return schema;
    }
    schema = null;
    schemaFiles = FileStamps.ofSchema();
    SchemaLoader loader = new SchemaLoader();
    settings.get(Options.IMPORT_ROOTS).forEach(loader::importRoot);
    for (Source source : settings.get(Options.PATHS)) {
      if (source instanceof Source.Local local) {
        watchSchema(local.path());
        loader.path(local.path());
      } else if (source instanceof Source.Remote remote) {
        ProxySettings.addSchemaOf(remote.address(), settings, loader);
      }
    }
    schema = loader.load(notes, this::watchSchema);
    return schema;
  }

  /** Plugins are loaded once, so that their objects keep what they hold through a reload. */
  private JavaHandlers addPlugins(Routes.Builder routes) {
    if (plugins == null) {
      plugins = Plugins.load(settings.get(Options.PLUGINS));
    }
    plugins.addTo(routes);
    return plugins;
  }

  private Routes.Builder addProxy(Routes.Builder routes) {
    if (proxy != null) {
      proxy.addTo(routes);
    }
    return routes;
  }

  private void watchSchema(Path path) {
    if (FileStamps.mayHoldSchema(path)) {
      watch(schemaFiles, path);
    }
  }

  private void watch(FileStamps stamps, Path path) {
    if (settings.get(Options.WATCH)) {
      stamps.add(path);
    }
  }
}
