package dev.understudy.schema.internal.parse;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.Docs;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.ServiceDecl;
import java.util.List;

/**
 * Moves the comments of a file's declarations into its source info.
 *
 * <p>The locations are kept encoded, as unknown fields, and are the same on the wire. As objects
 * they would be a quarter of all that a large schema holds, and they are seldom read.
 */
final class SourceInfo {
  private final UnknownFieldSet.Field.Builder locations = UnknownFieldSet.Field.newBuilder();
  private final int[] path = new int[2 * (Outliner.MAX_MESSAGE_DEPTH + 2)];
  private int depth;
  private boolean isEmpty = true;

  private SourceInfo() {}

  static void gather(FileDecl file) {
    SourceInfo info = new SourceInfo();
    info.visit(FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER, file.messages);
    info.visit(FileDescriptorProto.ENUM_TYPE_FIELD_NUMBER, file.enums);
    info.visit(FileDescriptorProto.SERVICE_FIELD_NUMBER, file.services);
    info.visit(FileDescriptorProto.EXTENSION_FIELD_NUMBER, file.extensions);
    if (!info.isEmpty) {
      UnknownFieldSet encoded =
          UnknownFieldSet.newBuilder()
              .addField(SourceCodeInfo.LOCATION_FIELD_NUMBER, info.locations.build())
              .build();
      file.sourceInfo = SourceCodeInfo.newBuilder().setUnknownFields(encoded).build();
    }
  }

  /** Visits the declarations that will be one repeated field of the descriptor. */
  private void visit(int fieldNumber, List<? extends Decl> decls) {
    for (int i = 0; i < decls.size(); i++) {
      path[depth++] = fieldNumber;
      path[depth++] = i;
      visit(decls.get(i));
      depth -= 2;
    }
  }

  private void visit(Decl decl) {
    if (decl.docs != null) {
      add(decl.docs);
      decl.docs = null;
    }
    if (decl instanceof MessageDecl message) {
      visit(DescriptorProto.FIELD_FIELD_NUMBER, message.fields);
      visit(DescriptorProto.ONEOF_DECL_FIELD_NUMBER, message.oneofs);
      visit(DescriptorProto.NESTED_TYPE_FIELD_NUMBER, message.messages);
      visit(DescriptorProto.ENUM_TYPE_FIELD_NUMBER, message.enums);
      visit(DescriptorProto.EXTENSION_FIELD_NUMBER, message.extensions);
    } else if (decl instanceof EnumDecl type) {
      visit(EnumDescriptorProto.VALUE_FIELD_NUMBER, type.values);
    } else if (decl instanceof ServiceDecl service) {
      visit(ServiceDescriptorProto.METHOD_FIELD_NUMBER, service.methods);
    }
  }

  private void add(Docs docs) {
    SourceCodeInfo.Location.Builder location = SourceCodeInfo.Location.newBuilder();
    for (int i = 0; i < depth; i++) {
      location.addPath(path[i]);
    }
    location.addSpan(docs.first().line() - 1).addSpan(docs.first().column() - 1);
    if (docs.last().line() != docs.first().line()) {
      location.addSpan(docs.last().line() - 1);
    }
    location.addSpan(docs.last().column());
    if (docs.leading() != null) {
      location.setLeadingCommentsBytes(ByteString.copyFromUtf8(docs.leading()));
    }
    if (docs.trailing() != null) {
      location.setTrailingCommentsBytes(ByteString.copyFromUtf8(docs.trailing()));
    }
    locations.addLengthDelimited(location.build().toByteString());
    isEmpty = false;
  }
}
