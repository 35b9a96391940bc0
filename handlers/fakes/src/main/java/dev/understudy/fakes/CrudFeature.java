package dev.understudy.fakes;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.document.Node;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code --crud}, and the resources that the settings declare. */
@Internal
public final class CrudFeature implements Feature {
  static final Setting<Boolean> CRUD =
      Setting.toggle(
          "crud", "Keep records for methods named like Create, Get, List, Update and Delete.");
  static final Setting<Node> RESOURCES =
      Setting.inFile("resources", (node, what, base) -> node, null);

  @Override
  public int order() {
    return 500;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(CRUD, RESOURCES);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    Settings settings = setup.settings();
    Node resources = settings.find(RESOURCES);
    Long seed = settings.find(CoreSettings.SEED);
    UnboundWrites unbound = new UnboundWrites();
    setup.offers().put(UnboundWrites.class, unbound);
    if (!settings.get(CRUD) && resources == null) {
      return null;
    }
    return new Part() {
      @Override
      public void addTo(Load load) {
        Crud crud = settings.get(CRUD) ? Crud.inferred() : Crud.declaredOnly();
        crud = resources == null ? crud : crud.resources(resources);
        unbound.latest =
            (seed == null ? crud : crud.seed(seed))
                .operationTime(settings.get(OperationsFeature.TIME))
                .addTo(load.routes(), load.problems());
      }
    };
  }
}
