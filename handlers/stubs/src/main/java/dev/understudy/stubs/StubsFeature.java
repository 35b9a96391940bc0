package dev.understudy.stubs;

import dev.understudy.contract.Contracts;
import dev.understudy.core.Feature;
import dev.understudy.core.FileStamps;
import dev.understudy.core.Load;
import dev.understudy.core.RunningServer;
import dev.understudy.core.Setup;
import dev.understudy.schema.Schema;
import dev.understudy.settings.CoreSettings;
import dev.understudy.stubs.contract.ContractPlan;
import dev.understudy.stubs.control.LocalControl;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.playing.StubSet;
import dev.understudy.stubs.reading.DataFiles;
import dev.understudy.stubs.reading.StubFile;
import java.util.List;
import java.util.Map;

/** Stubs answer first. It offers the {@link StubLibrary}, and a {@link ServerControl} over it. */
public final class StubsFeature implements Feature {
  /** Of stub files. */
  public static final List<String> EXTENSIONS = List.of(".yaml", ".yml", ".json");

  @Override
  public int order() {
    return 100;
  }

  @Override
  public List<String> extensions() {
    return EXTENSIONS;
  }

  @Override
  public Map<String, String> starterFiles(Schema schema) {
    return StarterStubs.of(schema);
  }

  @Override
  public Part create(Setup setup) {
    Long seed = setup.settings().find(CoreSettings.SEED);
    StubLibrary library = seed == null ? new StubLibrary() : new StubLibrary(seed);
    setup.offers().put(StubLibrary.class, library);
    return new Part() {
      @Override
      public void check(Load load) {
        library.checkSyntax(files(load), load.problems());
      }

      @Override
      public void addTo(Load load) {
        FileStamps stamps = FileStamps.ofFeatures();
        load.inputs().watch(stamps);
        DataFiles data = new DataFiles(load.inputs().roots(EXTENSIONS), stamps::add);
        List<StubFile> files = files(load);
        StubSet stubs = library.load(load.schema(), files, data, load.problems());
        if (load.isRequested()) {
          library.checkAddedAgainst(load.schema(), load.problems());
        }
        load.routes().first(stubs);
        load.count(stubs.size(), "stub");
        load.offers().put(StubSet.class, stubs);
        if (!setup.serving()) {
          load.offers()
              .put(
                  Contracts.class,
                  (channel, options) ->
                      new ContractPlan(stubs, StubFile.uneditedRecordings(files), channel, options)
                          .checks());
        }
        load.beforeServing(() -> library.activate(stubs, load.problems()));
      }

      @Override
      public void attach(RunningServer server) {
        setup.offers().put(ServerControl.class, new LocalControl(server));
      }
    };
  }

  private static List<StubFile> files(Load load) {
    return DataFiles.withoutData(
        StubFile.readAll(load.inputs().files(EXTENSIONS), load.problems()));
  }
}
