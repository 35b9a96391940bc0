package dev.understudy.testkit;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.settings.GivenSchema;
import dev.understudy.settings.Location;
import io.grpc.protobuf.ProtoFileDescriptorSupplier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Where a builder's schema comes from, and the schema itself once it has been loaded. */
final class SchemaSources implements GivenSchema {
  private final List<UnaryOperator<SchemaLoader>> steps = new ArrayList<>();
  private final List<FileDescriptor> built = new ArrayList<>();

  private @Nullable Schema loaded;
  private boolean lenient;

  void add(Location location) {
    Path path = location.path();
    change(
        sources ->
            path != null
                ? sources.path(path)
                : sources.classpath(location.resource(), location.loader()));
  }

  synchronized void add(FileDescriptor file) {
    change(sources -> sources.descriptor(file));
    built.add(file);
  }

  void add(io.grpc.ServiceDescriptor service) {
    if (!(service.getSchemaDescriptor() instanceof ProtoFileDescriptorSupplier supplier)) {
      throw new IllegalArgumentException(
          service.getName()
              + " carries no protobuf descriptor, as with lite code; give its .proto file instead");
    }
    add(supplier.getFileDescriptor());
  }

  synchronized void add(Schema schema) {
    change(sources -> sources.schema(schema));
    if (steps.size() == 1) {
      loaded = schema;
    }
  }

  synchronized void change(UnaryOperator<SchemaLoader> step) {
    // Tried now, so that a bad argument fails at its own line.
    SchemaLoader unused = step.apply(new SchemaLoader());
    steps.add(step);
    loaded = null;
  }

  @Override
  public synchronized void addTo(SchemaLoader loader) {
    for (UnaryOperator<SchemaLoader> step : steps) {
      SchemaLoader unused = step.apply(loader);
    }
  }

  @Override
  public synchronized Schema loadAlone(boolean strict, Problems notes) {
    if (steps.isEmpty()) {
      throw new IllegalStateException(
          "the server has no schema; call protos(), protoText(), descriptors() or schema(), or list \"paths\" in a config() file");
    }
    if (loaded == null || (strict && lenient)) {

      SchemaLoader loader = strict ? new SchemaLoader() : new SchemaLoader().lenient();
      addTo(loader);
      Schema schema = loader.load(notes);
      // Health alone is a fair thing to serve, but not when a path was meant to hold more.
      if (schema.services().isEmpty() && built.size() < steps.size()) {
        throw new InvalidInputException(
            Position.of(""), "the schema has no service; check the locations given to protos()");
      }
      loaded = schema;
      lenient = !strict;
    }
    return loaded;
  }
}
