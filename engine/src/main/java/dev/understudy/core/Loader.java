package dev.understudy.core;

import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the files that the settings name into routes. Loading changes nothing that is running. */
public final class Loader implements AutoCloseable {
  /** Why a load is made. */
  enum Cause {
    FILES,
    /** Someone asks for other texts, and can be refused. */
    REQUEST,
    /** Another replica has accepted other texts. */
    REPLICA
  }

  final Setup setup;
  final List<Feature.Part> parts = new ArrayList<>();
  private final SchemaFiles schemaFiles;
  private final SchemaOverlay overlay = new SchemaOverlay();
  private List<FileStamps> watched = List.of();

  /** For a command that serves nothing. {@code problems} gets what is wrong in the settings. */
  public Loader(Settings settings, Log log, Problems problems) {
    this(new Setup(settings, log, false, new Offers()), problems);
  }

  Loader(Setup setup, Problems problems) {
    this.setup = setup;
    this.schemaFiles = new SchemaFiles(setup.settings(), parts);
    try {
      for (Feature feature : Features.all()) {
        problems.attempt(() -> Optional.ofNullable(feature.create(setup)).map(parts::add));
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Reads the schema alone. Throws {@link InvalidInputException}. */
  public synchronized Schema loadSchema(Problems notes) {
    if (setup.settings().get(CoreSettings.VERBOSE)) {
      notes.nameEachFile();
    }
    return schemaFiles.load(notes);
  }

  /**
   * Reads everything.
   *
   * @param problems gets the notes, whether or not the load succeeds
   * @throws InvalidInputException with every problem found
   */
  public Load load(Problems problems) {
    return load(Map.of(), Cause.FILES, problems);
  }

  /** The same, with {@code .proto} texts by name on top of the files. */
  synchronized Load load(Map<String, String> texts, Cause cause, Problems problems) {
    Inputs inputs = new Inputs(setup.settings(), problems);
    Load load = new Load(problems, inputs, cause == Cause.REQUEST);
    boolean whole = false;
    try {
      Schema schema =
          problems.attempt(
              () -> extend(overlay.apply(loadSchema(problems), texts, problems), load));
      if (schema == null) {
        each(part -> part.check(load), problems);
      } else {
        load.begin(schema);
        each(part -> part.prepare(load), problems);
        each(part -> part.addTo(load), problems);
      }
      if (setup.settings().get(CoreSettings.STRICT)) {
        problems.failOnWarnings();
      }
      problems.throwIfAny();
      whole = true;
      return load;
    } finally {
      inputs.close();
      inputs.watch(schemaFiles.stamps);
      // A request that comes to nothing must not hide an edit, nor the files that are in use.
      if (cause == Cause.FILES) {
        watch(inputs);
      } else {
        load.beforeServing(() -> watch(inputs));
      }
      if (!whole) {
        load.discard();
      }
    }
  }

  /** As {@link Feature.Part#convert}, for all features. */
  public Map<String, String> convert(Load load, Problems problems) {
    Map<String, String> files = new TreeMap<>();
    parts.forEach(part -> files.putAll(part.convert(load, problems)));
    return files;
  }

  /** How the files that are watched stand now; null if none has changed. */
  synchronized @Nullable Object changes() {
    return watched.stream().anyMatch(FileStamps::changed)
        ? watched.stream().map(FileStamps::now).toList()
        : null;
  }

  @Override
  public void close() {
    for (int i = parts.size() - 1; i >= 0; i--) {
      parts.get(i).close();
    }
  }

  private Schema extend(Schema base, Load load) {
    Schema schema = base;
    for (Feature.Part part : parts) {
      schema = part.extend(schema, load);
    }
    return schema;
  }

  private synchronized void watch(Inputs inputs) {
    watched = inputs.stamps;
  }

  private void each(Consumer<Feature.Part> step, Problems problems) {
    for (Feature.Part part : parts) {
      try {
        step.accept(part);
      } catch (InvalidInputException e) {
        e.problems().forEach(problems::add);
      }
    }
  }
}
