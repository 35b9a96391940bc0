package dev.understudy.schema;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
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
      case HEALTH -> HealthFile.FILE;
      case REFLECTION -> io.grpc.reflection.v1.ServerReflectionProto.getDescriptor();
      default -> io.grpc.reflection.v1alpha.ServerReflectionProto.getDescriptor();
    };
  }

  /** For when a file of the user's has the name of ours, but not its service. */
  private static FileDescriptor renamed(FileDescriptor file) {
    return rebuilt(file, file.toProto().toBuilder().setName("understudy/" + file.getName()));
  }

  private static FileDescriptor rebuilt(FileDescriptor file, FileDescriptorProto.Builder changed) {
    try {
      return FileDescriptor.buildFrom(
          changed.build(), file.getDependencies().toArray(new FileDescriptor[0]));
    } catch (DescriptorValidationException e) {
      throw new IllegalStateException("our change cannot make " + file.getName() + " invalid", e);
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

  /** grpc-java's health.proto, with the method {@code List} that it may lack. */
  private static final class HealthFile {
    static final FileDescriptor FILE = withList(HealthProto.getDescriptor());

    private static FileDescriptor withList(FileDescriptor file) {
      if (file.getServices().get(0).findMethodByName("List") != null) {
        return file;
      }
      String in = "." + file.getPackage() + ".";
      FileDescriptorProto.Builder proto = file.toProto().toBuilder();
      proto.addMessageTypeBuilder().setName("HealthListRequest");
      DescriptorProto.Builder reply = proto.addMessageTypeBuilder().setName("HealthListResponse");
      field(reply, "statuses", 1, FieldDescriptorProto.Type.TYPE_MESSAGE)
          .setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)
          .setTypeName(in + "HealthListResponse.StatusesEntry");
      DescriptorProto.Builder entry = reply.addNestedTypeBuilder().setName("StatusesEntry");
      entry.getOptionsBuilder().setMapEntry(true);
      field(entry, "key", 1, FieldDescriptorProto.Type.TYPE_STRING);
      field(entry, "value", 2, FieldDescriptorProto.Type.TYPE_MESSAGE)
          .setTypeName(in + "HealthCheckResponse");
      proto
          .getServiceBuilder(0)
          .addMethodBuilder(1)
          .setName("List")
          .setInputType(in + "HealthListRequest")
          .setOutputType(in + "HealthListResponse");
      return rebuilt(file, proto);
    }

    private static FieldDescriptorProto.Builder field(
        DescriptorProto.Builder message, String name, int number, FieldDescriptorProto.Type type) {
      return message
          .addFieldBuilder()
          .setName(name)
          .setNumber(number)
          .setType(type)
          .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    }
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
