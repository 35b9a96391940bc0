package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.stubs.library.StubLibrary;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code --fake}, which answers everything and so comes last; and {@code fake: true} in stubs. */
@Internal
public final class FakeFeature implements Feature {
  static final Setting<Boolean> FAKE =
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
        Predicate<MethodDescriptor> unstored = setup.offers().get(UnboundWrites.class).latest;
        load.routes()
            .fallback(
                data.responder(
                    load.schema(), setup.settings().get(OperationsFeature.TIME), unstored));
        noteUnstored(load, unstored);
      }
    };
  }

  /** The table at start-up says so too, but a long one is cut short. */
  private static void noteUnstored(Load load, Predicate<MethodDescriptor> unstored) {
    List<MethodDescriptor> writes =
        Schema.methodsOf(load.schema().services()).stream().filter(unstored).toList();
    if (writes.isEmpty()) {
      return;
    }
    Routes routes = load.routes().build();
    List<String> names =
        writes.stream()
            .filter(method -> routes.describe(method).contains(FakeData.NOT_STORED))
            .map(MethodDescriptor::getName)
            .toList();
    if (!names.isEmpty()) {
      load.problems()
          .note(
              Position.of(""),
              "fake data answers "
                  + Words.count(names.size(), "write")
                  + " that CRUD does not bind, and stores nothing: "
                  + Words.list(names.stream().distinct().toList(), 5)
                  + "; `understudy describe` says why");
    }
  }
}
