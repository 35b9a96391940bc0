package dev.understudy.bench.schema;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A copy of files from the npm package google-proto-files, and protoc to run on them. */
public record Googleapis(Path protoc, Path folder, List<String> names) {
  /** What protoc rejects: Ruby test files that clash, and a test file with a missing import. */
  private static final List<String> REJECTED =
      List.of("google/protobuf/compiler/ruby/", "google/protobuf/util/json_format_proto3.proto");

  /** Copies every file that protoc accepts. */
  static Googleapis copy(Path protoc, Path npmPackage, Path folder) throws IOException {
    List<String> names = namesIn(npmPackage);
    for (String name : names) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.copy(npmPackage.resolve(name), folder.resolve(name));
    }
    return new Googleapis(protoc, folder, names);
  }

  /** The import names of those files. */
  public static List<String> namesIn(Path npmPackage) {
    return InputFiles.under(npmPackage, new Problems()).stream()
        .filter(entry -> entry.kind() == InputFiles.Kind.PROTO)
        .map(entry -> npmPackage.relativize(entry.path()).toString().replace('\\', '/'))
        .filter(name -> REJECTED.stream().noneMatch(name::startsWith))
        .toList();
  }

  /** The command with which protoc writes the descriptors of these files and their imports. */
  List<String> protocCommand(Path scratch) throws IOException {
    if (!protoc.toFile().setExecutable(true)) {
      throw new IOException("there is no protoc at " + protoc);
    }
    return List.of(
        protoc.toAbsolutePath().toString(),
        "--proto_path=" + folder,
        "--retain_options",
        "--include_imports",
        "--descriptor_set_out=" + scratch.resolve("protoc.binpb"),
        "@" + Files.write(scratch.resolve("files.txt"), names));
  }

  /** How many files protoc described, and the names of those that we describe otherwise. */
  record Parity(int files, List<String> different) {}

  /** Loads the files with no import root given, and compares all but source info. */
  Parity compare(Path scratch) throws IOException, InterruptedException {
    Timing.of(protocCommand(scratch), scratch);
    List<FileDescriptorProto> theirs =
        FileDescriptorSet.parseFrom(Files.readAllBytes(scratch.resolve("protoc.binpb")))
            .getFileList();
    SchemaLoader loader = new SchemaLoader();
    names.forEach(name -> loader.path(folder.resolve(name)));
    Schema schema = loader.load();
    List<String> different = new ArrayList<>();
    for (FileDescriptorProto expected : theirs) {
      FileDescriptor ours = schema.findFile(expected.getName());
      if (ours == null
          || !ours.toProto().toBuilder().clearSourceCodeInfo().build().equals(expected)) {
        different.add(expected.getName());
      }
    }
    return new Parity(theirs.size(), different);
  }
}
