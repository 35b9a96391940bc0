package dev.understudy.testkit;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import io.grpc.protobuf.ProtoFileDescriptorSupplier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Where a builder's schema comes from, and the schema itself once it has been loaded. */
final class SchemaSources {
  private final SchemaLoader loader = new SchemaLoader();
  private final List<FileDescriptor> built = new ArrayList<>();
  private int count;
  private @Nullable Schema loaded;

  void add(InputPaths.Location location) {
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
    if (count == 1) {
      loaded = schema;
    }
  }

  synchronized void change(UnaryOperator<SchemaLoader> step) {
    SchemaLoader unused = step.apply(loader);
    count++;
    loaded = null;
  }

  synchronized Schema load(Problems notes) {
    if (count == 0) {
      throw new IllegalStateException(
          "the server has no schema; call protos(), protoText(), descriptors() or schema()");
    }
    if (loaded == null) {
      Schema schema = loader.load(notes);
      // Health alone is a fair thing to serve, but not when a path was meant to hold more.
      if (schema.services().isEmpty() && built.size() < count) {
        throw new InvalidInputException(
            Position.of(""), "the schema has no service; check the locations given to protos()");
      }
      loaded = schema;
    }
    return loaded;
  }
}
