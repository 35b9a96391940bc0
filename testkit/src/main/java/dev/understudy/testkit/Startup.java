package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import dev.understudy.binding.JavaHandlers;
import dev.understudy.client.LocalChannel;
import dev.understudy.engine.Engine;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.journal.Journal;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.state.StateStore;
import dev.understudy.stubs.StubFile;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.StubSet;
import io.grpc.Channel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** One start of an embedded server. If it fails, nothing is left running. */
final class Startup {
  private final long seed;
  private final boolean seeded;
  private final Problems problems = new Problems();
  private final Resources resources = new Resources();
  private final InputPaths inputs = new InputPaths(problems);
  private @Nullable StubSet fromFiles;
  private volatile @Nullable Engine engine;

  Startup(@Nullable Long seed) {
    this.seed = seed != null ? seed : ThreadLocalRandom.current().nextLong();
    this.seeded = seed != null;
  }

  Backend start(
      SchemaSources schema,
      List<InputPaths.Location> stubFiles,
      JavaHandlers handlers,
      Collection<Feature> features,
      Journal journal,
      Listening listening) {
    boolean started = false;
    try {
      StubLibrary stubs = new StubLibrary(seed);
      if (OptionalModule.FAKES.isPresent()) {
        stubs.fillWith(FakeFeatures.filler(seed, seeded));
      }
      Routes.Builder routes = routesWithStubs(schema, stubFiles, stubs);
      problems.attempt(
          () -> {
            handlers.addTo(routes);
            return routes;
          });
      Feature.Setup setup =
          new Feature.Setup(
              routes,
              requireNonNull(fromFiles),
              seed,
              seeded,
              inputs,
              problems,
              resources,
              this::self);
      features.forEach(feature -> feature.addTo(setup));
      problems.throwIfAny();
      Engine running = new Engine(routes.build(), journal, StateStore.inMemory());
      engine = running;
      resources.add(running::close);
      Backend backend = new Embedded(running, stubs, listening.start(running), resources);
      started = true;
      return backend;
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    } finally {
      inputs.archives.close();
      for (Problem note : problems.notes()) {
        System.getLogger(Understudy.class.getName()).log(System.Logger.Level.INFO, note::toString);
      }
      if (!started) {
        resources.close();
      }
    }
  }

  private Routes.Builder routesWithStubs(
      SchemaSources sources, List<InputPaths.Location> locations, StubLibrary stubs) {
    Schema schema = problems.attempt(() -> sources.load(problems));
    List<StubFile> files =
        StubFile.readAll(inputs.files(locations, InputFiles.Kind.STUBS, "stub files"), problems);
    if (schema == null) {
      files.forEach(file -> file.checkSyntax(problems));
      throw new InvalidInputException(problems.errors());
    }
    StubSet set = stubs.load(schema, files, problems);
    stubs.activate(set, problems);
    fromFiles = set;
    return Routes.builder(schema).first(set);
  }

  private Channel self() {
    Engine running = engine;
    if (running == null) {
      throw new IllegalStateException("the server has not started yet");
    }
    return new LocalChannel(running);
  }
}
