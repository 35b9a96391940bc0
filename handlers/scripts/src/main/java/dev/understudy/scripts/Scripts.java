package dev.understudy.scripts;

import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.document.Durations;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.Channel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A set of loaded scripts, which share one event loop and one set of module variables. Safe from
 * any thread.
 *
 * <pre>{@code
 * Scripts scripts = Scripts.loader().file(Path.of("notes.js")).load(schema, problems);
 * scripts.addTo(routes, problems);
 * problems.throwIfAny();
 * }</pre>
 *
 * <p>To reload, add a new set to new routes, and close this one once its calls have ended.
 */
@Internal
public final class Scripts implements AutoCloseable {
  /** How long a script may run without waiting, unless told otherwise. */
  static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

  private final Schema schema;
  private final List<Export> exports;
  private final @Nullable Generations running;

  private Scripts(Schema schema, List<Export> exports, @Nullable Generations running) {
    this.schema = schema;
    this.exports = exports;
    this.running = running;
  }

  /** A loader with no files yet. */
  public static Loader loader() {
    return new Loader();
  }

  /**
   * TypeScript declarations of the module {@code "understudy"}, with the messages and methods of a
   * schema: the text of a {@code .d.ts} file.
   */
  public static String declarations(Schema schema) {
    return new Declarations(schema).text();
  }

  /**
   * Adds the scripts' handlers and interceptors to routes of the schema that they were loaded for.
   * One set may serve many routes, and keeps its module variables across them.
   *
   * @param problems gets an error for each method that has a handler already
   */
  public void addTo(Routes.Builder routes, Problems problems) {
    if (!routes.schema().equals(schema)) {
      throw new IllegalArgumentException("these scripts were loaded for another schema");
    }
    for (Export export : exports) {
      try {
        if (export.method() == null) {
          routes.intercept(export.code());
        } else {
          routes.finalHandler(
              export.method(),
              new Answerer("script", export.place().wholeLine().toString()),
              call -> export.code().intercept(call, unused -> {}));
        }
      } catch (IllegalArgumentException e) {
        problems.add(export.place(), FromScript.describe(e));
      }
    }
  }

  /**
   * Ends the scripts' open calls as {@code UNAVAILABLE}, and stops their timers and threads. A
   * second call does nothing.
   */
  @Override
  public void close() {
    if (running != null) {
      running.close();
    }
  }

  /** Why these scripts cannot answer, or null. */
  @Nullable String trouble() {
    return running == null ? null : running.trouble();
  }

  /** What to load, and with which settings. Not safe for use from several threads. */
  public static final class Loader {
    private final List<Path> files = new ArrayList<>();
    private final List<Path> folders = new ArrayList<>();

    /** The files that may be someone else's, whose failure to run is only a warning. */
    final Set<Path> unsure = new HashSet<>();

    /** How much of the heap the server knows to be its own. */
    LongSupplier serversMemory = () -> 0;

    private Duration timeout = DEFAULT_TIMEOUT;
    private Consumer<String> log = line -> System.err.println(line);
    private Supplier<Channel> channel = Loader::noChannel;
    private Consumer<Path> dependencies = path -> {};

    private Loader() {}

    /** Adds a script. Interceptors wrap calls in the order added, the first outermost. */
    public Loader file(Path script) {
      files.add(script);
      return this;
    }

    /**
     * Lets scripts import from anywhere under a folder. A script's own folder is always allowed.
     */
    public Loader allow(Path folder) {
      folders.add(folder);
      return this;
    }

    /** How long a script may run without waiting before it is stopped. */
    public Loader timeout(Duration timeout) {
      if (timeout.toMillis() < 1) {
        throw new IllegalArgumentException(
            "the script timeout is " + Durations.format(timeout) + "; use 1ms or more");
      }
      this.timeout = timeout;
      return this;
    }

    /**
     * Takes {@code console} output and uncaught errors, on the scripts' thread, with control
     * characters made visible. By default they go to standard error.
     */
    public Loader log(Consumer<String> log) {
      this.log = log;
      return this;
    }

    /**
     * Where {@code call.invoke} sends its calls. Asked at each use, so the server may come later.
     */
    public Loader channel(Supplier<Channel> channel) {
      this.channel = channel;
      return this;
    }

    /**
     * Hears the path, as written and with links resolved, of each script and imported file just
     * before it is read, and of each that is missing. It is called on the scripts' thread, and
     * after loading too for an {@code import()}.
     */
    public Loader dependencies(Consumer<Path> listener) {
      this.dependencies = listener;
      return this;
    }

    /**
     * Runs the scripts. With no files it starts nothing, and loads no JavaScript engine.
     *
     * @param problems gets the errors and notes; after an error the result is closed already
     */
    public Scripts load(Schema schema, Problems problems) {
      if (files.isEmpty()) {
        return new Scripts(schema, List.of(), null);
      }
      Problems own = new Problems();
      Modules modules = new Modules(files, folders, own, dependencies);
      List<Path> toRun = List.copyOf(files);
      Generations running =
          new Generations(
              heapFilled ->
                  new ScriptRuntime(
                      schema, modules, timeout, log, channel, serversMemory, heapFilled),
              (runtime, found) -> new ExportBinder(runtime, unsure, found).load(toRun),
              log);
      List<Export> exports = running.start(own);
      own.errors().forEach(problems::add);
      problems.addRemarksOf(own);
      return new Scripts(schema, exports, running);
    }

    /**
     * Reports what can be found wrong without a schema, for when the schema has not loaded. It runs
     * the scripts' top level, without logging, and stops them.
     */
    public void check(Problems problems) {
      if (files.isEmpty()) {
        return;
      }
      Modules modules = new Modules(files, folders, problems, dependencies);
      ScriptRuntime runtime =
          new ScriptRuntime(
              Schema.of(List.of()),
              modules,
              timeout,
              line -> {},
              channel,
              serversMemory,
              unused -> {});
      try {
        new ExportBinder(runtime, unsure, problems).run(files);
      } finally {
        runtime.close();
      }
    }

    private static Channel noChannel() {
      throw new IllegalStateException("these scripts were loaded without a channel to invoke on");
    }
  }
}
