package dev.understudy.fakes;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.settings.Setting;
import dev.understudy.stubs.playing.StubSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code --validate}. It follows the other interceptors, so that a request is authenticated first.
 */
@Internal
public final class ValidationFeature implements Feature {
  private static final Setting<Boolean> VALIDATE =
      Setting.toggle(
          "validate",
          "Refuse requests that break their buf.validate or protoc-gen-validate rules.");

  @Override
  public int order() {
    return 400;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(VALIDATE);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    if (!setup.settings().get(VALIDATE)) {
      return null;
    }
    return new Part() {
      @Override
      public void addTo(Load load) {
        Validation validation = new Validation(load.schema(), load.problems());
        load.routes().intercept(validation);
        load.offers().get(StubSet.class).forEachStaticReply(validation::warnIfInvalid);
      }
    };
  }
}
