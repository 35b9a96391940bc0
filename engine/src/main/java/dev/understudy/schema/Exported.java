package dev.understudy.schema;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.Internal;
import dev.understudy.schema.internal.tree.FieldDecl;
import java.util.List;

/**
 * Descriptors as other tools get them. Generated Java code leaves out each {@code json_name} that
 * can be worked out, and some tools do not work it out.
 */
@Internal
public final class Exported {
  private Exported() {}

  /** All of a schema's files. */
  public static FileDescriptorSet set(Schema schema) {
    return FileDescriptorSet.newBuilder()
        .addAllFile(schema.files().stream().map(Exported::file).toList())
        .build();
  }

  /** One file. */
  public static FileDescriptorProto file(FileDescriptor file) {
    FileDescriptorProto.Builder proto = file.toProto().toBuilder();
    addNames(proto.getMessageTypeBuilderList(), proto.getExtensionBuilderList());
    return proto.build();
  }

  private static void addNames(
      List<DescriptorProto.Builder> messages, List<FieldDescriptorProto.Builder> fields) {
    for (FieldDescriptorProto.Builder field : fields) {
      if (!field.hasJsonName()) {
        field.setJsonName(FieldDecl.camelCase(field.getName(), false));
      }
    }
    for (DescriptorProto.Builder message : messages) {
      addNames(message.getNestedTypeBuilderList(), message.getFieldBuilderList());
      addNames(List.of(), message.getExtensionBuilderList());
    }
  }
}
