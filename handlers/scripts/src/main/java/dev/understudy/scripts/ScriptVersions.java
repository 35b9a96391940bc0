package dev.understudy.scripts;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.LocalChannel;
import dev.understudy.core.Feature;
import dev.understudy.core.FileStamps;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.engine.Engine;
import dev.understudy.input.InputFiles;
import dev.understudy.schema.Schema;
import io.grpc.Channel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The scripts in use, and the older ones that open calls still need. Scripts are run again only if
 * they or the schema changed, so editing a stub does not empty their variables.
 */
final class ScriptVersions implements Feature.Part {
  /** Each holds a JavaScript context and its threads, and an endless stream would keep it. */
  private static final int MAX_RETIRED = 8;

  /** Time for a call that has chosen the old routes to be counted as open. */
  private static final long STRAGGLER_MILLIS = 250;

  private record Version(Scripts scripts, Schema schema, List<Path> files, FileStamps read) {
    boolean isOf(List<Path> current) {
      return files.equals(current) && !read.changed();
    }
  }

  private final Setup setup;
  private final UnpackedScripts unpacked = new UnpackedScripts();
  private final Deque<Scripts> retired = new ConcurrentLinkedDeque<>();
  private volatile @Nullable Channel channel;
  private volatile LongSupplier serversMemory = () -> 0;
  private volatile @Nullable Version active;
  private @Nullable Version latest;

  ScriptVersions(Setup setup) {
    this.setup = setup;
  }

  @Override
  public synchronized void check(Load load) {
    FoundScripts found = find(load, null);
    if (active == null || !active.isOf(found.toRun())) {
      loaderOf(found, load).check(load.problems());
    }
  }

  @Override
  public synchronized void prepare(Load load) {
    FoundScripts found = find(load, load.schema());
    List<Path> files = found.toRun();
    boolean unchanged =
        active != null && active.schema().equals(load.schema()) && active.isOf(files);
    Version version = unchanged ? requireNonNull(active) : run(found, load);
    latest = version;
    load.whenDiscarded(this::discard);
    load.whenServed(engine -> activate(version, engine));
    load.inputs().watch(version.read());

    Set<Path> imported = version.read().paths();
    found.report(imported, load.problems());
    // A JSON file that a script imports is data, whatever its keys look like.
    for (InputFiles.Entry file :
        imported.isEmpty() ? List.<InputFiles.Entry>of() : load.inputs().files(List.of(".json"))) {
      if (imported.contains(InputFiles.identity(unpacked.onDisk(file.path())))) {
        load.inputs().take(file.path());
      }
    }
  }

  @Override
  public synchronized void addTo(Load load) {
    requireNonNull(latest).scripts().addTo(load.routes(), load.problems());
  }

  @Override
  public @Nullable String trouble() {
    Version serving = active;
    return serving == null ? null : serving.scripts().trouble();
  }

  @Override
  public synchronized void close() {
    discard();
    retired.forEach(Scripts::close);
    if (active != null) {
      active.scripts().close();
    }
    unpacked.delete();
  }

  private synchronized void activate(Version version, Engine engine) {
    channel = new LocalChannel(engine);
    serversMemory = engine::memoryHeld;
    if (active != null && !active.equals(version) && !active.files().isEmpty()) {
      retire(active.scripts(), engine);
    }
    active = version;
  }

  private synchronized void discard() {
    if (latest != null && !latest.equals(active)) {
      latest.scripts().close();
    }
  }

  private Version run(FoundScripts found, Load load) {
    List<Path> files = found.toRun();
    FileStamps read = FileStamps.ofFeatures();
    files.forEach(read::add);
    Scripts scripts =
        loaderOf(found, load).dependencies(read::add).load(load.schema(), load.problems());
    return new Version(scripts, load.schema(), files, read);
  }

  private FoundScripts find(Load load, @Nullable Schema schema) {
    load.inputs()
        .roots(ScriptsFeature.EXTENSIONS)
        .forEach(root -> unpacked.add(root, load.problems()));
    return FoundScripts.among(
        load.inputs().files(ScriptsFeature.EXTENSIONS), schema, unpacked::onDisk);
  }

  private Scripts.Loader loaderOf(FoundScripts found, Load load) {
    Scripts.Loader loader =
        Scripts.loader()
            .timeout(setup.settings().get(ScriptsFeature.TIMEOUT))
            .log(setup.log()::print)
            .channel(() -> requireNonNull(channel, "the server has not started"));
    found.toRun().forEach(loader::file);
    loader.unsure.addAll(found.unsure());
    loader.serversMemory = () -> serversMemory.getAsLong();
    load.inputs().roots(ScriptsFeature.EXTENSIONS).stream()
        .filter(Files::isDirectory)
        .map(unpacked::onDisk)
        .forEach(loader::allow);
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
