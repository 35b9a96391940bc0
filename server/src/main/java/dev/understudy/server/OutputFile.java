package dev.understudy.server;

import static java.util.stream.Collectors.toSet;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import dev.understudy.core.Features;
import dev.understudy.input.InputFiles;
import dev.understudy.schema.Exported;
import dev.understudy.schema.Schema;
import dev.understudy.settings.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;

/** A file that a flag names to be written. It is never one that Understudy would read as source. */
final class OutputFile {
  private final String flag;
  private final Path file;

  /** Throws {@link UsageException}. A forgotten name before {@code *.proto} is how that happens. */
  OutputFile(String flag, Path file, boolean descriptorSet) {
    this.flag = flag;
    this.file = file;
    for (Path name : List.of(file, InputFiles.identity(file))) {
      InputFiles.Kind kind = InputFiles.kindOf(name);
      boolean source = kind != null || Features.extensions().contains(InputFiles.extensionOf(name));
      boolean ownKind = descriptorSet && kind == InputFiles.Kind.DESCRIPTOR_SET;
      if (kind == InputFiles.Kind.PROTO || (source && !ownKind && Files.exists(file))) {
        throw refusal("a kind of file that is read as source");
      }
    }
  }

  /** Writes a descriptor set. It replaces only one that the schema has every service's file of. */
  void write(Schema schema) throws IOException {
    FileDescriptorSet set = Exported.set(schema);
    Set<String> names =
        set.getFileList().stream().map(FileDescriptorProto::getName).collect(toSet());
    List<FileDescriptorProto> earlier = filesInIt();
    // Every export has health and reflection. Imports may come and go with an edit.
    List<FileDescriptorProto> served =
        earlier.stream()
            .filter(
                old ->
                    old.getServiceCount() > 0
                        && !old.getName()
                            .matches("(grpc/(health|reflection)|google/longrunning)/.*"))
            .toList();
    if (!(served.isEmpty() ? earlier : served)
        .stream().allMatch(old -> names.contains(old.getName()))) {
      throw refusal("which has services or messages that this schema lacks");
    }
    write(set.toByteArray());
  }

  void write(byte[] content) throws IOException {
    try {
      Files.write(file, content);
    } catch (NoSuchFileException e) {
      throw new IOException("cannot write " + file + ": its folder does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IOException("cannot write " + file + ": permission denied", e);
    }
  }

  /** Writes a new file. Gives false if the name is taken, even by a link that leads nowhere. */
  static boolean create(Path file, String text) throws IOException {
    Path folder = file.resolveSibling("");
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
      return true;
    } catch (FileAlreadyExistsException e) {
      if (Files.isDirectory(folder)) {
        return false;
      }
      throw new IOException("cannot write in " + folder + ": it is not a folder", e);
    } catch (AccessDeniedException e) {
      throw new IOException("cannot write " + file + ": permission denied", e);
    }
  }

  private List<FileDescriptorProto> filesInIt() {
    if (!Files.isRegularFile(file)) {
      return List.of();
    }
    try (InputStream in = Files.newInputStream(file)) {
      return FileDescriptorSet.parseFrom(in).getFileList();
    } catch (IOException noDescriptorSet) {
      if (InputFiles.kindOf(file) != null) {
        throw refusal("which is no descriptor set");
      }
      return List.of();
    }
  }

  private UsageException refusal(String what) {
    return new UsageException(
        flag
            + " would write over "
            + file
            + ", "
            + what
            + "; give another name after the flag, or delete that file");
  }
}
