package dev.understudy.scripts;

import dev.understudy.Internal;
import dev.understudy.core.Feature;
import dev.understudy.core.Setup;
import dev.understudy.input.InvalidInputException;
import dev.understudy.schema.Schema;
import dev.understudy.settings.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Handlers and interceptors in JavaScript. Without a script, no JavaScript engine is loaded. */
@Internal
public final class ScriptsFeature implements Feature {
  static final List<String> EXTENSIONS = List.of(".js", ".mjs");

  static final Setting<Duration> TIMEOUT =
      Setting.single(
          "script-timeout",
          "TIME",
          "How long a script may run without waiting (default: 5s).",
          (node, what, base) -> {
            Duration limit = Setting.duration().parse(node, what, base);
            if (limit.toMillis() < 1) {
              throw new InvalidInputException(
                  node.position(), what + " is too short; use 1ms or more");
            }
            return limit;
          },
          Scripts.DEFAULT_TIMEOUT);

  @Override
  public int order() {
    return 300;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(TIMEOUT);
  }

  @Override
  public List<String> extensions() {
    return EXTENSIONS;
  }

  @Override
  public Map<String, String> starterFiles(Schema schema) {
    return StarterScript.of(schema);
  }

  @Override
  public List<SchemaExport> exports() {
    return List.of(
        new SchemaExport(
            "--declarations",
            "Also write TypeScript types for scripts, as a .d.ts file.",
            Scripts::declarations));
  }

  @Override
  public Part create(Setup setup) {
    return new ScriptVersions(setup);
  }
}
