package dev.understudy.core;

import dev.understudy.client.Client;
import dev.understudy.client.Target;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.GivenSchema;
import dev.understudy.settings.Settings;
import dev.understudy.settings.Source;
import io.grpc.StatusRuntimeException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the schema that the settings name. Not thread-safe. */
final class SchemaFiles {
  private final Settings settings;
  private final List<Feature.Part> parts;

  // Parsing a large schema takes seconds, so it is reused while only other files change.
  private @Nullable Schema schema;

  /** Of the files that the last reading read, or looked for. */
  FileStamps stamps = FileStamps.ofSchema();

  SchemaFiles(Settings settings, List<Feature.Part> parts) {
    this.settings = settings;
    this.parts = parts;
  }

  /** Throws {@link InvalidInputException}. */
  Schema load(Problems notes) {
    if (schema == null || stamps.changed()) {
      schema = null;
      stamps = FileStamps.ofSchema();
      schema = read(notes);
    }
    return schema;
  }

  private Schema read(Problems notes) {
    GivenSchema given = settings.find(CoreSettings.SCHEMA);
    if (given != null
        && settings.get(CoreSettings.PATHS).isEmpty()
        && !settings.isGiven(CoreSettings.IMPORT_ROOTS)
        && !settings.isGiven(CoreSettings.EXCLUDE)) {
      return given.loadAlone(settings.get(CoreSettings.STRICT), notes);
    }
    SchemaLoader loader = new SchemaLoader().exclude(settings.get(CoreSettings.EXCLUDE));
    if (!settings.get(CoreSettings.STRICT)) {
      loader.lenient();
    }
    if (given != null) {
      given.addTo(loader);
    }
    settings
        .get(CoreSettings.IMPORT_ROOTS)
        .forEach(root -> loader.importRoot(root.prefix(), root.folder()));
    for (Source source : settings.get(CoreSettings.PATHS)) {
      if (source instanceof Source.Remote remote) {
        reflect(remote.address(), loader);
      } else if (source instanceof Source.Local local && FileStamps.mayHoldSchema(local.path())) {
        watch(local.path());
        loader.path(local.path());
      }
    }
    return loader.load(notes, this::watch);
  }

  private void reflect(URI address, SchemaLoader loader) {
    Target target =
        parts.stream()
            .map(part -> part.targetOf(address))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    if (target == null && "unix".equals(address.getScheme())) {
      target = Target.parse("unix:" + address.getSchemeSpecificPart());
    }
    if (target == null) {
      loader.reflection(address);
      return;
    }
    try (Client client = Client.connect(target)) {
      loader.schema(client.schema());
    } catch (StatusRuntimeException e) {
      throw new InvalidInputException(
          Position.of(address.toString()), String.valueOf(e.getStatus().getDescription()));
    }
  }

  private void watch(Path path) {
    if (settings.get(CoreSettings.WATCH) && FileStamps.mayHoldSchema(path)) {
      stamps.add(path);
    }
  }
}
