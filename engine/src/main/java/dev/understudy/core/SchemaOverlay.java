package dev.understudy.core;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lays the texts that were added at run time over the schema of the files. Not thread-safe. */
final class SchemaOverlay {
  private record Result(Schema base, Map<String, String> texts, Schema schema) {}

  /**
   * Kept so that editing another file gives the same schema, and features need not start afresh.
   */
  private @Nullable Result latest;

  /** The loader is given no path and no import root, so a text can import nothing from the disk. */
  Schema apply(Schema base, Map<String, String> texts, Problems notes) {
    if (texts.isEmpty()) {
      return base;
    }
    if (latest == null || !latest.base().equals(base) || !latest.texts().equals(texts)) {
      for (String name : texts.keySet()) {
        if (base.gaps().values().stream().anyMatch(why -> why.contains('"' + name + '"'))) {
          throw new InvalidInputException(
              Position.of(name),
              "the files on disk were loaded without this import, and an added schema cannot supply it; put it among them");
        }
      }
      SchemaLoader loader = new SchemaLoader().schema(base);
      texts.forEach(loader::text);
      latest = new Result(base, Map.copyOf(texts), loader.load(notes));
    }
    return latest.schema();
  }
}
