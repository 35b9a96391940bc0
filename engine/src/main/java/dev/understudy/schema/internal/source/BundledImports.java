package dev.understudy.schema.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.SourceText;
import dev.understudy.schema.internal.descriptor.Lifter;
import dev.understudy.schema.internal.parse.Parser;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The common imports that users need not supply. */
public final class BundledImports {
  static final List<String> WELL_KNOWN =
      List.of(
          "google/protobuf/any.proto",
          "google/protobuf/descriptor.proto",
          "google/protobuf/duration.proto",
          "google/protobuf/empty.proto",
          "google/protobuf/field_mask.proto",
          "google/protobuf/struct.proto",
          "google/protobuf/timestamp.proto",
          "google/protobuf/wrappers.proto",
          "google/api/annotations.proto");

  private final Catalog catalog;
  private final Map<String, Unit> loaded = new HashMap<>();

  BundledImports(Catalog catalog) {
    this.catalog = catalog;
  }

  /** Whether this names a common import that declares services. */
  public static boolean hasServices(String name) {
    return name.equals("google/longrunning/operations.proto")
        || name.equals("google/cloud/location/locations.proto")
        || name.equals("grpc/channelz/v1/channelz.proto");
  }

  /** Whether a package is a library's, so that two versions of a file in it are one file. */
  static boolean isLibraryPackage(String name) {
    String dotted = name + ".";
    return Stream.of(
            "google.protobuf.",
            "google.api.",
            "google.rpc.",
            "google.type.",
            "google.longrunning.",
            "google.iam.v1.",
            "google.cloud.location.",
            "grpc.health.",
            "grpc.reflection.",
            "buf.validate.",
            "validate.",
            "gogoproto.",
            "grpc.gateway.")
        .anyMatch(dotted::startsWith);
  }

  @Nullable Unit find(String name) {
    Unit unit = loaded.get(name);
    boolean mayBeOurs =
        name.endsWith(".proto")
            && Stream.of("google/", "grpc/", "buf/", "validate/").anyMatch(name::startsWith);
    if (unit != null || !mayBeOurs) {
      return unit;
    }
    FileDescriptor compiled = compiled(name);
    FileDecl file = compiled != null ? Lifter.lift(name, compiled) : parsed(name);
    if (file == null) {
      return null;
    }
    unit = catalog.addNamed(file, Unit.Origin.BUNDLED);
    loaded.put(name, unit);
    return unit;
  }

  /** Projects copy protoc-gen-validate's file once, and then import files that need a later one. */
  boolean supersedes(Unit own) {
    boolean isRules =
        own.origin != Unit.Origin.BUNDLED
            && own.file.fullName().equals("validate")
            && own.fileName().equals("validate.proto");
    Unit ours = isRules ? find("validate/validate.proto") : null;
    if (ours == null
        || own.file.proto != null
        || own.file.members.isEmpty()
        || !own.file.problems.isEmpty()) {
      return false;
    }
    Set<String> names = ours.file.all.stream().map(Decl::fullName).collect(toSet());
    return own.file.all.size() < ours.file.all.size()
        && own.file.all.stream().map(Decl::fullName).allMatch(names::contains);
  }

  /** For an import such as {@code github.com/x/y/validate/validate.proto}. */
  @Nullable Unit findUnderPrefix(String name) {
    Unit found = null;
    for (int slash = GoModules.hasPrefix(name) ? name.indexOf('/') : -1;
        slash > 0 && found == null;
        slash = name.indexOf('/', slash + 1)) {
      found = find(name.substring(slash + 1));
    }
    return found;
  }

  /** A generated class's descriptor needs no parsing, and is the one that generated code has. */
  private static @Nullable FileDescriptor compiled(String name) {
    try {
      Object found = Class.forName(outerClass(name)).getMethod("getDescriptor").invoke(null);
      return found instanceof FileDescriptor file && file.getName().equals(name) ? file : null;
    } catch (ReflectiveOperationException | LinkageError notCompiled) {
      return null;
    }
  }

  private static String outerClass(String name) {
    int slash = name.lastIndexOf('/');
    String base = name.substring(slash + 1, name.length() - ".proto".length());
    return switch (name) {
      case "google/protobuf/descriptor.proto" -> "com.google.protobuf.DescriptorProtos";
      case "google/protobuf/compiler/plugin.proto" -> "com.google.protobuf.compiler.PluginProtos";
      default ->
          (name.startsWith("grpc/") ? "io." : "com.")
              + name.substring(0, slash + 1).replace('/', '.')
              + FieldDecl.camelCase(base, true)
              + "Proto";
    };
  }

  /** From our own resources, or those of the protobuf and gRPC libraries. */
  private static @Nullable FileDecl parsed(String name) {
    URL url = BundledImports.class.getResource("/dev/understudy/schema/imports/" + name);
    url = url != null ? url : BundledImports.class.getResource("/" + name);
    if (url == null) {
      return null;
    }
    try (InputStream in = url.openStream()) {
      FileDecl file = Parser.parse(new SourceText(name, new String(in.readAllBytes(), UTF_8)));
      file.importName = name;
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read the bundled " + name, e);
    }
  }
}
