package dev.understudy.fakes;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.stubs.library.StubLibrary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code --fake}, which answers everything and so comes last; and {@code fake: true} in stubs. */
@Internal
public final class FakeFeature implements Feature {
  private static final Setting<Boolean> FAKE =
      Setting.toggle("fake", "Make up replies to calls that nothing else answers.");

  @Override
  public int order() {
    return 700;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(FAKE);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    Long seed = setup.settings().find(CoreSettings.SEED);
    FakeData data = seed == null ? new FakeData() : new FakeData(seed);
    setup.offers().get(StubLibrary.class).fillWith(data);
    if (!setup.settings().get(FAKE)) {
      return null;
    }
    return new Part() {
      @Override
      public void addTo(Load load) {
        load.routes().fallback(data.responder(load.schema()));
      }
    };
  }
}
