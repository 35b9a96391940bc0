package dev.understudy.settings;

import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;

/** Sources of a schema that only a program can name, such as texts and generated classes. */
public interface GivenSchema {
  /** Adds them to others. */
  void addTo(SchemaLoader loader);

  /** Loads them when there are no others. It may give the same schema to many servers. */
  Schema loadAlone(boolean strict, Problems notes);
}
