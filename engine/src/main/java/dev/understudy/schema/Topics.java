package dev.understudy.schema;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.Internal;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Topics as methods, so that stubs, scripts and the journal treat an event as a call. They are the
 * methods of one service, in a file that travels with the schema. A topic's name is no identifier,
 * so the method has it in an escaped form.
 */
@Internal
public final class Topics {
  /** What stands before a topic's name, where a method has its service. */
  public static final String PREFIX = "topic/";

  static final String FILE = "understudy/topics.proto";
  private static final Pattern ESCAPE = Pattern.compile("_[0-3]?");

  private Topics() {}

  /** Whether a call to it is an event. */
  public static boolean isTopic(MethodDescriptor method) {
    return method.getFile().getName().equals(FILE);
  }

  /** The name that a broker knows it by. */
  public static String nameOf(MethodDescriptor topic) {
    return ESCAPE
        .matcher(topic.getName())
        .replaceAll(
            escape ->
                switch (escape.group()) {
                  case "_0" -> "_";
                  case "_1" -> "-";
                  case "_3" -> "";
                  default -> ".";
                });
  }

  private static String escaped(String name) {
    return name.replace("_", "_0")
        .replace("-", "_1")
        .replaceAll("\\.(?=\\d)", "_2")
        .replace('.', '_')
        .replaceFirst("^(?=\\d)", "_3");
  }

  static FileDescriptor describe(Map<String, Descriptor> types, Descriptor empty) {
    Set<FileDescriptor> imports = new LinkedHashSet<>(List.of(empty.getFile()));
    FileDescriptorProto.Builder file =
        FileDescriptorProto.newBuilder().setName(FILE).setPackage("understudy").setSyntax("proto3");
    ServiceDescriptorProto.Builder service = file.addServiceBuilder().setName("Topics");
    types.forEach(
        (name, type) -> {
          imports.add(type.getFile());
          service
              .addMethodBuilder()
              .setName(escaped(name))
              .setInputType("." + type.getFullName())
              .setOutputType("." + empty.getFullName());
        });
    imports.forEach(each -> file.addDependency(each.getName()));
    try {
      return FileDescriptor.buildFrom(file.build(), imports.toArray(FileDescriptor[]::new));
    } catch (DescriptorValidationException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
