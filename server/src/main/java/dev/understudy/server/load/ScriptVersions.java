package dev.understudy.server.load;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.LocalChannel;
import dev.understudy.engine.Engine;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.scripts.Scripts;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.Source;
import io.grpc.Channel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The scripts in use, and the older ones that open calls still need. Scripts are run again only if
 * they or the schema changed, so editing a stub does not empty their variables.
 */
final class ScriptVersions implements AutoCloseable {
  /** Each holds a JavaScript context and its threads, and an endless stream would keep it. */
  private static final int MAX_RETIRED = 8;

  /** Time for a call that has chosen the old routes to be counted as open. */
  private static final long STRAGGLER_MILLIS = 250;

  private record Version(Scripts scripts, Schema schema, List<Path> files, FileStamps read) {
    boolean isOf(List<Path> current) {
      return files.equals(current) && !read.changed();
    }
  }

  private final Settings settings;
  private final Consumer<String> log;
  private final Deque<Scripts> retired = new ConcurrentLinkedDeque<>();
  private volatile @Nullable Channel channel;
  private @Nullable Version active;
  private @Nullable Version latest;

  ScriptVersions(Settings settings, Consumer<String> log) {
    this.settings = settings;
    this.log = log;
  }

  /** The scripts among some files. Follow this with {@link #activate} or {@link #discard}. */
  synchronized Scripts load(Schema schema, List<InputFiles.Entry> entries, Problems problems) {
    discard();
    List<Path> files = scriptsAmong(entries);
    boolean unchanged = active != null && active.schema().equals(schema) && active.isOf(files);
    latest = unchanged ? active : run(schema, files, problems);
    return requireNonNull(latest).scripts();
  }

  /** Reports what is wrong with the scripts among some files, as far as that needs no schema. */
  synchronized void check(List<InputFiles.Entry> entries, Problems problems) {
    List<Path> files = scriptsAmong(entries);
    if (active == null || !active.isOf(files)) {
      loaderOf(files).check(problems);
    }
  }

  /** The files that the last load's scripts read or looked for. */
  synchronized FileStamps filesRead() {
    return latest == null ? FileStamps.ofHandlers() : latest.read();
  }

  /** Says that the engine's routes are now those of the last load. */
  synchronized void activate(Engine engine) {
    channel = new LocalChannel(engine);
    if (active != null && !active.equals(latest) && !active.files().isEmpty()) {
      retire(active.scripts(), engine);
    }
    active = latest;
  }

  /** Stops the last load's scripts, unless they are in use. */
  synchronized void discard() {
    if (latest != null && !latest.equals(active)) {
      latest.scripts().close();
    }
  }

  @Override
  public synchronized void close() {
    discard();
    retired.forEach(Scripts::close);
    if (active != null) {
      active.scripts().close();
    }
  }

  private Version run(Schema schema, List<Path> files, Problems problems) {
    FileStamps read = FileStamps.ofHandlers();
    files.forEach(read::add);
    Scripts scripts = loaderOf(files).dependencies(read::add).load(schema, problems);
    return new Version(scripts, schema, files, read);
  }

  private static List<Path> scriptsAmong(List<InputFiles.Entry> entries) {
    return entries.stream()
        .filter(entry -> entry.kind() == InputFiles.Kind.SCRIPT)
        .map(InputFiles.Entry::path)
        .toList();
  }

  private Scripts.Loader loaderOf(List<Path> files) {
    Scripts.Loader loader =
        Scripts.loader()
            .timeout(settings.get(Options.SCRIPT_TIMEOUT))
            .log(log)
            .channel(() -> requireNonNull(channel, "the server has not started"));
    files.forEach(loader::file);
    for (Source source : settings.get(Options.PATHS)) {
      if (source instanceof Source.Local local && Files.isDirectory(local.path())) {
        loader.allow(local.path());
      }
    }
    return loader;
  }

  private void retire(Scripts scripts, Engine engine) {
    retired.add(scripts);
    Scripts oldest = retired.size() > MAX_RETIRED ? retired.poll() : null;
    if (oldest != null) {
      oldest.close();
    }
    var unused =
        new CompletableFuture<Engine>()
            .completeOnTimeout(engine, STRAGGLER_MILLIS, TimeUnit.MILLISECONDS)
            .thenCompose(Engine::callsOnOlderRoutes)
            .thenRunAsync(
                () -> {
                  scripts.close();
                  retired.remove(scripts);
                },
                engine.workers());
  }
}
