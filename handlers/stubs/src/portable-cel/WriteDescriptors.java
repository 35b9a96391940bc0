import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.cel.expr.CheckedExpr;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;

/** Recovers CEL's schema from its generated classes, as its jars hold no .proto files. */
final class WriteDescriptors {
  public static void main(String[] arguments) throws IOException {
    Set<FileDescriptor> files = new LinkedHashSet<>();
    addWithImports(CheckedExpr.getDescriptor().getFile(), files);
    FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
    files.forEach(file -> set.addFile(file.toProto()));
    Files.write(Path.of(arguments[0]), set.build().toByteArray());
  }

  private static void addWithImports(FileDescriptor file, Set<FileDescriptor> files) {
    file.getDependencies().forEach(imported -> addWithImports(imported, files));
    files.add(file);
  }
}
