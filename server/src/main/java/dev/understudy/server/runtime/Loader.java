package dev.understudy.server.runtime;

import dev.understudy.binding.JavaHandlers;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.proxy.Proxy;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.Source;
import dev.understudy.stubs.StubFile;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.StubSet;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the files that the settings name into routes. Loading changes nothing that is running. */
public final class Loader {
  private final Settings settings;
  private final StubLibrary stubs;

  // Parsing a large schema takes seconds, so it is reused while only stubs or scripts change.
  private @Nullable Schema schema;
  private @Nullable JavaHandlers plugins;
  private @Nullable Proxy proxy;
  private FileStamps schemaFiles = FileStamps.ofSchema();
  private FileStamps otherFiles = FileStamps.ofHandlers();

  /** A loader for these settings, with no stubs added yet. */
  public Loader(Settings settings) {
    this.settings = settings;
    Long seed = settings.find(Options.SEED);
    this.stubs = seed == null ? new StubLibrary() : new StubLibrary(seed);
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
  public synchronized Loaded load(Problems problems) {
    otherFiles = FileStamps.ofHandlers();
    List<InputFiles.Entry> files = findFiles(problems);
    Schema loaded = problems.attempt(() -> loadSchema(problems));
    List<StubFile> stubFiles = StubFile.readAll(files, problems);
    if (loaded == null) {
      stubFiles.forEach(file -> file.checkSyntax(problems));
      throw new InvalidInputException(problems.errors());
    }
    StubSet stubSet = stubs.load(loaded, stubFiles, problems);
    Routes.Builder routes = Routes.builder(loaded).first(stubSet);
    problems.attempt(() -> addPlugins(routes));
    problems.attempt(() -> addProxy(routes));
    problems.throwIfAny();
    return new Loaded(routes.build(), stubSet);
  }

  /** How the files that the last load read, or looked for, stand now; null if none has changed. */
  synchronized @Nullable Object changes() {
    return schemaFiles.changed() || otherFiles.changed()
        ? List.of(schemaFiles.now(), otherFiles.now())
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

  private Schema loadSchema(Problems notes) {
    if (schema != null && !schemaFiles.changed()) {
      return schema;
    }
    schema = null;
    schemaFiles = FileStamps.ofSchema();
    SchemaLoader loader = new SchemaLoader();
    settings.get(Options.IMPORT_ROOTS).forEach(loader::importRoot);
    for (Source source : settings.get(Options.PATHS)) {
      if (source instanceof Source.Local local) {
        watch(schemaFiles, local.path());
        loader.path(local.path());
      } else if (source instanceof Source.Remote remote) {
        ProxySettings.addSchemaOf(remote.address(), settings, loader);
      }
    }
    schema = loader.load(notes, path -> watch(schemaFiles, path));
    return schema;
  }

  /** Plugins are loaded once, so that their objects keep what they hold through a reload. */
  private JavaHandlers addPlugins(Routes.Builder routes) {
    if (plugins == null) {
      plugins = Plugins.load(settings.get(Options.PLUGINS));
    }
    plugins.bindTo(routes);
    return plugins;
  }

  private Routes.Builder addProxy(Routes.Builder routes) {
    if (proxy != null) {
      proxy.bindTo(routes);
    }
    return routes;
  }

  private void watch(FileStamps stamps, Path path) {
    if (settings.get(Options.WATCH)) {
      stamps.add(path);
    }
  }
}
