package dev.understudy.binding;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.Setup;
import dev.understudy.settings.Setting;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Java handlers and interceptors: those of a program, then those of plugins. */
@Internal
public final class JavaFeature implements Feature {
  /** What a program that embeds the server has registered. */
  public static final Setting<JavaHandlers> HANDLERS = Setting.inCode("handlers", null);

  private static final Setting<List<Path>> PLUGINS =
      Setting.repeated(
          "plugin",
          "JAR",
          "Java handlers and interceptors, or a library of theirs.",
          Setting.path());

  @Override
  public int order() {
    return 200;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(PLUGINS);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    JavaHandlers given = setup.settings().find(HANDLERS);
    List<Path> jars = setup.settings().get(PLUGINS);
    if (given == null && jars.isEmpty()) {
      return null;
    }
    return new Part() {
      // Loaded once, so that their objects keep what they hold through a reload.
      private @Nullable JavaHandlers plugins;

      @Override
      public void addTo(Load load) {
        if (given != null) {
          given.addTo(load.routes());
        }
        if (!jars.isEmpty()) {
          plugins = plugins != null ? plugins : Plugins.load(jars);
          plugins.addTo(load.routes());
        }
      }
    };
  }
}
