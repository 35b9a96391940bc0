package dev.understudy.fakes;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.fakes.internal.crud.OperationsService;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import dev.understudy.settings.UsageException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code google.longrunning.Operations}, for the operations that CRUD and fake data start. */
@Internal
public final class OperationsFeature implements Feature {
  static final Setting<Duration> TIME =
      Setting.single(
          "operation-time",
          "TIME",
          "How long each long-running operation is pending (default: 0s).",
          Setting.duration(),
          Duration.ZERO);

  @Override
  public int order() {
    return 650;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(TIME);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    Settings settings = setup.settings();
    boolean crud = settings.get(CrudFeature.CRUD);
    boolean fake = settings.get(FakeFeature.FAKE);
    if (!crud && !fake && !settings.isGiven(CrudFeature.RESOURCES)) {
      if (settings.isGiven(TIME)) {
        throw new UsageException(
            "--operation-time is for the operations of --crud and --fake; give one of those too");
      }
      return null;
    }
    return new Part() {
      @Override
      public void addTo(Load load) {
        // Fake data alone has an answer for everything, such as an operation that a stub began.
        load.routes()
            .fallback(
                new OperationsService(
                    load.schema(),
                    fake && !crud
                        ? OperationsService.Strangers.PASS
                        : OperationsService.Strangers.NOT_FOUND));
      }
    };
  }
}
