package dev.understudy.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.input.InvalidInputException;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What the schema tests share. */
final class Fixtures {
  private Fixtures() {}

  static Path resource(String name) {
    return Tools.projectRoot().resolve("engine/src/test/resources/dev/understudy/schema/" + name);
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Path write(Path file, String text) {
    return write(file, text.getBytes(UTF_8));
  }

  static Path write(Path file, byte[] bytes) {
    try {
      Files.createDirectories(file.getParent());
      return Files.write(file, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String proto3(String body) {
    return "syntax = \"proto3\";\n" + body;
  }

  static SchemaLoader texts(Map<String, String> files) {
    SchemaLoader loader = new SchemaLoader();
    files.forEach(loader::text);
    return loader;
  }

  /** Each problem without its excerpt; none if the schema loads. */
  static List<String> problems(SchemaLoader loader) {
    try {
      loader.load();
      return List.of();
    } catch (InvalidInputException e) {
      return e.problems().stream().map(p -> p.position() + ": " + p.message()).toList();
    }
  }

  /** A file's descriptor as a client gets it. */
  static FileDescriptorProto onTheWire(FileDescriptor file) {
    try {
      return FileDescriptorProto.parseFrom(file.toProto().toByteString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<String> serviceNames(Schema schema) {
    return schema.services().stream().map(ServiceDescriptor::getFullName).toList();
  }

  /** The names of the files, without those of the built-in services. */
  static List<String> fileNames(Schema schema) {
    return schema.files().stream()
        .map(FileDescriptor::getName)
        .filter(name -> !name.startsWith("grpc/"))
        .toList();
  }
}
