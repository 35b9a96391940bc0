package dev.understudy.schema;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.WrappersProto;
import com.google.rpc.CodeProto;
import com.google.rpc.ErrorDetailsProto;
import com.google.rpc.StatusProto;
import io.grpc.health.v1.HealthProto;
import java.util.ArrayList;
import java.util.List;

/** The services and types that every schema has. */
final class BuiltIns {
  private static final String HEALTH = "grpc.health.v1.Health";
  private static final String REFLECTION = "grpc.reflection.v1.ServerReflection";
  static final List<String> SERVICES =
      List.of(HEALTH, REFLECTION, "grpc.reflection.v1alpha.ServerReflection");

  private BuiltIns() {}

  /** Gives each built-in service, adding our copy to the index where the user has none. */
  static List<ServiceDescriptor> addServicesTo(SymbolIndex symbols) {
    List<ServiceDescriptor> services = new ArrayList<>();
    for (String name : SERVICES) {
      if (symbols.find(name) instanceof ServiceDescriptor usersCopy) {
        services.add(usersCopy);
        continue;
      }
      FileDescriptor file = fileOf(name);
      while (symbols.findFile(file.getName()) != null) {
        file = renamed(file);
      }
      symbols.add(file);
      services.add(file.getServices().get(0));
    }
    return List.copyOf(services);
  }

  @SuppressWarnings("deprecation") // Reflection v1alpha is deprecated, but clients still use it.
  private static FileDescriptor fileOf(String service) {
    return switch (service) {
      case HEALTH -> HealthProto.getDescriptor();
      case REFLECTION -> io.grpc.reflection.v1.ServerReflectionProto.getDescriptor();
      default -> io.grpc.reflection.v1alpha.ServerReflectionProto.getDescriptor();
    };
  }

  /** For when a file of the user's has the name of ours, but not its service. */
  private static FileDescriptor renamed(FileDescriptor file) {
    try {
      return FileDescriptor.buildFrom(
          file.toProto().toBuilder().setName("understudy/" + file.getName()).build(),
          file.getDependencies().toArray(new FileDescriptor[0]));
    } catch (DescriptorValidationException e) {
      throw new IllegalStateException("renaming cannot make " + file.getName() + " invalid", e);
    }
  }

  /** Whether it is worth loading {@link #types} to look for this name. */
  static boolean mayDefine(String fullName) {
    return fullName.startsWith("google.protobuf.") || fullName.startsWith("google.rpc.");
  }

  /** The well-known types and {@code google.rpc}'s, loaded on first use. */
  static SymbolIndex types() {
    return Types.INDEX;
  }

  private static final class Types {
    static final SymbolIndex INDEX =
        new SymbolIndex(
            List.of(
                AnyProto.getDescriptor(),
                ApiProto.getDescriptor(),
                DurationProto.getDescriptor(),
                EmptyProto.getDescriptor(),
                FieldMaskProto.getDescriptor(),
                StructProto.getDescriptor(),
                TimestampProto.getDescriptor(),
                WrappersProto.getDescriptor(),
                CodeProto.getDescriptor(),
                StatusProto.getDescriptor(),
                ErrorDetailsProto.getDescriptor()));
  }
}
