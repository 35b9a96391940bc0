package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The real protoc, as the reference for what a file means. */
final class Protoc {
  private final Path program = Tools.projectRoot().resolve("engine/target/protoc/protoc.exe");
  private final Path folder;

  /** Skips the test where there is no protoc. Works in an empty folder. */
  Protoc(Path folder) throws IOException {
    assumeTrue(
        Files.exists(program) && program.toFile().setExecutable(true),
        "Maven has no protoc for this platform");
    this.folder = folder;
    for (String name : List.of("any", "descriptor", "java_features")) {
      String path = "google/protobuf/" + name + ".proto";
      // Wire's jar has older copies.
      for (URL url : Collections.list(getClass().getClassLoader().getResources(path))) {
        if (url.toString().contains("protobuf-java")) {
          try (InputStream in = url.openStream()) {
            Fixtures.write(folder.resolve(path), in.readAllBytes());
          }
        }
      }
    }
  }

  /** The descriptor of {@code main.proto}, or nothing if protoc rejects the files. */
  Optional<FileDescriptorProto> compile(Map<String, String> files) throws IOException {
    Files.deleteIfExists(folder.resolve("dep.proto"));
    files.forEach((name, text) -> Fixtures.write(folder.resolve(name), text));
    List<Object> words =
        new ArrayList<>(
            List.of(program, "--retain_options", "--include_source_info", "-oout.binpb"));
    words.addAll(files.keySet());
    if (Command.run(folder, words.toArray()).exitCode() != 0) {
      return Optional.empty();
    }
    return FileDescriptorSet.parseFrom(Files.readAllBytes(folder.resolve("out.binpb")))
        .getFileList()
        .stream()
        .filter(file -> file.getName().equals("main.proto"))
        .findFirst();
  }

  /**
   * Asserts that both reject the files, or that both give one descriptor with the same comments.
   */
  void assertAgreesOn(Map<String, String> files) throws IOException {
    Optional<FileDescriptorProto> theirs = compile(files);
    SchemaLoader loader = Fixtures.texts(files);
    if (theirs.isEmpty()) {
      assertThat(Fixtures.problems(loader))
          .as("problems where protoc has some: %s", files)
          .isNotEmpty();
      return;
    }
    assertThat(Fixtures.problems(loader)).as("problems where protoc has none: %s", files).isEmpty();
    FileDescriptorProto ours = Fixtures.onTheWire(loader.load().findFile("main.proto"));
    assertThat(ours.toBuilder().clearSourceCodeInfo().build())
        .as("%s", files)
        .isEqualTo(theirs.get().toBuilder().clearSourceCodeInfo().build());
    assertThat(comments(ours)).as("%s", files).isEqualTo(comments(theirs.get()));
  }

  private static Map<List<Integer>, List<Object>> comments(FileDescriptorProto file) {
    Map<List<Integer>, List<Object>> comments = new HashMap<>();
    for (SourceCodeInfo.Location place : file.getSourceCodeInfo().getLocationList()) {
      if ((place.hasLeadingComments() || place.hasTrailingComments())
          && isDeclaration(place.getPathList())) {
        comments.put(
            place.getPathList(),
            List.of(place.getSpan(0), place.getLeadingComments(), place.getTrailingComments()));
      }
    }
    return comments;
  }

  /** Whether a path leads to something with a name, rather than to an import, option or range. */
  private static boolean isDeclaration(List<Integer> path) {
    Descriptor type = FileDescriptorProto.getDescriptor();
    for (int i = 0; i < path.size(); i += 2) {
      FieldDescriptor field = type.findFieldByNumber(path.get(i));
      if (i + 1 == path.size()
          || !field.isRepeated()
          || field.getType() != FieldDescriptor.Type.MESSAGE) {
        return false;
      }
      type = field.getMessageType();
    }
    return !path.isEmpty() && type.findFieldByName("name") != null;
  }
}
