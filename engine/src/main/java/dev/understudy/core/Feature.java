package dev.understudy.core;

import dev.understudy.client.Target;
import dev.understudy.input.Problems;
import dev.understudy.journal.Journal;
import dev.understudy.schema.Schema;
import dev.understudy.settings.Setting;
import dev.understudy.state.StateStore;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Something that a server can do. List the class in {@code
 * META-INF/services/dev.understudy.core.Feature}, and both the command line and the test kit have
 * it. One instance serves every server in the process, and is made at each start, used or not: so
 * it holds nothing, and leaves heavy libraries unloaded until they are needed.
 */
public interface Feature {
  /**
   * Its place among the features, lowest first. Each step of a server's life goes in this order.
   */
  int order();

  /** Its settings. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  /** The files that it claims, by extension: in lower case, with the dot. */
  default List<String> extensions() {
    return List.of();
  }

  /** What {@code understudy init} writes for it: texts by file name. */
  default Map<String, String> starterFiles(Schema schema) {
    return Map.of();
  }

  /** The files that {@code understudy describe} can write for it. */
  default List<SchemaExport> exports() {
    return List.of();
  }

  /**
   * Its part in one server, or null if the settings give it none.
   *
   * @throws UsageException if its settings do not go together
   * @throws InvalidInputException if they name a file that cannot be used
   */
  @Nullable Part create(Setup setup);

  /** A text that is made from a schema, and the flag that asks for it. */
  record SchemaExport(String flag, String help, Function<Schema, String> text) {}

  /** Where a server keeps what it remembers. */
  record Storage(Journal journal, StateStore state) {}

  /** A feature in one server. The methods are in the order that they are first called. */
  interface Part {
    /** How to reach a PATH that is a server, if this knows better than its address says. */
    default @Nullable Target targetOf(URI server) {
      return null;
    }

    /**
     * The schema with what this adds to it. It gives the same object for as long as nothing
     * changes.
     */
    default Schema extend(Schema schema, Load load) {
      return schema;
    }

    /** Reports what it can find wrong in its files when the schema has not loaded. */
    default void check(Load load) {}

    /** Reads the files that decide what other files are, before any {@link #addTo}. */
    default void prepare(Load load) {}

    /** Adds its handlers to a load's routes. It changes nothing that is running. */
    default void addTo(Load load) {}

    /**
     * What a load holds in other tools' formats, in ours: texts by file name.
     *
     * @param problems gets an error for each thing that is left out, and a warning for each that
     *     may answer otherwise
     */
    default Map<String, String> convert(Load load, Problems problems) {
      return Map.of();
    }

    /** Storage to use in place of the server's own memory. */
    default @Nullable Storage storage() throws IOException {
      return null;
    }

    /** The engine has its first routes, and no port is open yet. */
    default void attach(RunningServer server) throws IOException {}

    /** The gRPC port is open. */
    default void listen(RunningServer server) throws IOException {}

    /** Why the server is not ready, or null. This must not block. */
    default @Nullable String trouble() {
      return null;
    }

    /** Waits for its own port's calls to end, and says whether they did. */
    default boolean drain(Duration limit) throws InterruptedException {
      return true;
    }

    /** Releases what it holds, also when the start has failed. The last feature goes first. */
    default void close() {}
  }
}
